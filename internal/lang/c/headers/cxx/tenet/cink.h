// CinK needs no includes and no "std::".
#include <assert.h>
#include <tenet/base.h>
#if __tenet_mentions(cout) || __tenet_mentions(cin) || __tenet_mentions(cerr)
#include <iostream>
#endif
#if __tenet_mentions(thread) || __tenet_mentions(this_thread)
#include <thread>
#endif
#if __tenet_mentions(mutex) || __tenet_mentions(recursive_mutex) || __tenet_mentions(once_flag)
#include <mutex>
#endif
#if __tenet_mentions(atomic) || __tenet_mentions(atomic_)
#include <atomic>
#endif
#if __tenet_mentions(condition_variable)
#include <condition_variable>
#endif
#if __tenet_mentions(vector)
#include <vector>
#endif

using namespace std;
