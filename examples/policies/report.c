// If the second file does not open, the first is never closed.
#include <stdio.h>

int main(void) {
  FILE *log = fopen("log.txt", "w");
  if (!log) return 1;
  FILE *out = fopen("report.txt", "w");
  if (!out) return 1;
  fclose(out);
  fclose(log);
  return 0;
}
