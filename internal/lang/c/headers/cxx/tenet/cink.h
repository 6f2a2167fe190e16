// CinK needs no includes and no "std::".
#include <assert.h>
#include <tenet/base.h>
#if __tenet_mentions(cout, cin, cerr)
#include <iostream>
#endif
#if __tenet_mentions(thread, this_thread)
#include <thread>
#endif
#if __tenet_mentions(mutex, recursive_mutex, once_flag)
#include <mutex>
#endif
#if __tenet_mentions(atomic, atomic_)
#include <atomic>
#endif
#if __tenet_mentions(condition_variable)
#include <condition_variable>
#endif
#if __tenet_mentions(vector)
#include <vector>
#endif

using namespace std;
