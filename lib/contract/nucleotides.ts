// The IUPAC codes for nucleotides. Lower-case letters relate to each other as upper-case ones do.

/** The bases that each upper-case code stands for. */
export const BASES_OF: Readonly<Record<string, string>> = {
  A: "A",
  C: "C",
  G: "G",
  T: "TU",
  U: "TU",
  R: "AG",
  Y: "CTU",
  K: "GTU",
  M: "AC",
  S: "CG",
  W: "ATU",
  B: "CGTU",
  D: "AGTU",
  H: "ACTU",
  V: "ACG",
  N: "ACGTU",
};

/** All letters that have a complement, the two signs for a gap included. */
export const NUCLEOTIDES = "ACGTURYKMSWBDHVNacgturykmswbdhvn.-";

/** The complement of each of `NUCLEOTIDES`, in DNA. */
export const COMPLEMENTS = "TGCAAYRMKSWVHDBNtgcaayrmkswvhdbn.-";
