/* stack.cpp with one shared access per step. Each push has a node of its own, and node 0 is null. */
byte top, next[N * R + 1], sum, done;
#define MINE (_pid * R + r + 1)
active [N] proctype worker() {
  byte r, node;
  do
  :: r < R ->
     next[MINE] = top;
     do
     :: atomic { top == next[MINE] -> top = MINE }; break
     :: d_step { top != next[MINE] -> next[MINE] = top }
     od;
     node = top;
     do
     :: atomic { top == node -> assert(node); top = next[node]; next[node] = 0 }; break
     :: d_step { top != node -> node = top }
     od;
     atomic { sum = sum + (node - 1) / R + 1; node = 0; r++ }
  :: else -> break
  od;
  done++
}
active proctype main() { done == N; assert(sum == R * N * (N + 1) / 2) }
