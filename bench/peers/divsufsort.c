/* Prints the seconds that divbwt takes on a file and, if asked, those of inverse_bw_transform.
   Each call is timed alone, with the allocation of its own working space. */
#include <divsufsort.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void require(int holds, const char *problem) {
  if (holds) return;
  fprintf(stderr, "divsufsort: %s\n", problem);
  exit(1);
}

int main(int argc, char **argv) {
  require(argc >= 2, "usage: divsufsort FILE [inverse]");
  FILE *file = fopen(argv[1], "rb");
  require(file != NULL, "cannot open the file");
  fseek(file, 0, SEEK_END);
  long length = ftell(file);
  rewind(file);
  require(length > 0 && length < 0x7fffffff, "the file is empty, or has 2 GiB or more");
  sauchar_t *text = malloc(length), *bwt = malloc(length), *back = malloc(length);
  require(text && bwt && back, "out of memory");
  require(fread(text, 1, length, file) == (size_t)length, "cannot read the file");

  double start = now();
  saidx_t primary = divbwt(text, bwt, NULL, length);
  printf("%f\n", now() - start);
  require(primary >= 0, "divbwt failed");
  if (argc == 2) return 0;

  start = now();
  saint_t status = inverse_bw_transform(bwt, back, NULL, length, primary);
  printf("%f\n", now() - start);
  require(status == 0 && memcmp(text, back, length) == 0, "the round trip failed");
  return 0;
}
