/* mcs.cpp with one shared access per step; a spin on one variable is a blocking guard. Node 0 is null. */
byte tail, next[N + 1], waiting[N + 1], inside;
#define ME (_pid + 1)
active [N] proctype worker() {
  byte r, other;
  do
  :: r < R ->
     next[ME] = 0;
     d_step { other = tail; tail = ME };
     if
     :: other -> waiting[ME] = 1; d_step { next[other] = ME; other = 0 }; !waiting[ME]
     :: else
     fi;
     atomic { inside++; assert(inside == 1) };
     inside--;
     other = next[ME];
     if
     :: !other ->
        if
        :: d_step { tail == ME -> tail = 0 }
        :: tail != ME -> d_step { next[ME] -> other = next[ME] }
        fi
     :: else
     fi;
     d_step { waiting[other] = 0; other = 0; r++ }
  :: else -> break
  od
}
