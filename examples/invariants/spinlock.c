// The loop goes round again exactly when it has released the lock.
#include <assert.h>

int locked;
void lock(void) { assert(!locked); locked = 1; }
void unlock(void) { assert(locked); locked = 0; }

int main(void) {
  unsigned old, sent = 0;
  do {
    lock();
    old = sent;
    if (unknown()) {
      unlock();
      sent++;
    }
  } while (sent != old);
  unlock();
}
