// Writes libdivsufsort's suffix array, primary index and BWT of up to 4 MiB on stdin.
#include <divsufsort.h>
#include <stdio.h>

static sauchar_t text[1 << 22], last[1 << 22];
static saidx_t suffixes[1 << 22];

int main(void) {
  saidx_t length = fread(text, 1, sizeof text, stdin);
  if (divsufsort(text, suffixes, length) != 0) return 1;
  saidx_t primary = divbwt(text, last, NULL, length);
  fwrite(suffixes, sizeof *suffixes, length, stdout);
  fwrite(&primary, sizeof primary, 1, stdout);
  fwrite(last, 1, length, stdout);
  return 0;
}
