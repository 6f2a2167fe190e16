// A device counts hundredths of a second in an int. After 248 days the count overflows.
int running(void);

int main(void) {
  int hundredths = 0, seconds = 0;
  while (running()) {
    seconds++;
    // One tick of the clock.
    hundredths += 100;
  }
  return seconds > hundredths;
}
