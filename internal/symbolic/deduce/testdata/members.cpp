struct Counter {
  int count;
  /*@ requires count < 100; assigns count; ensures count == \old(this->count) + 1; */
  void tick() { count++; }
  /*@ assigns \nothing; ensures \result == count >> 1; */
  int half() const { return count >> 1; }
};

/*@ assigns x; */
void through_a_constant(const int &x) { const_cast<int &>(x) = 0; } //! violated memory

int main() {
  Counter c = {3};
  c.tick();
  int h = c.half();
  //@ assert h == 2;
}
