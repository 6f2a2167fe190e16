#include <algorithm>
#include <cassert>
#include <cctype>
#include <climits>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <type_traits>
#include <utility>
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
#if __tenet_mentions(array)
#include <array>
#endif
#if __tenet_mentions(vector)
#include <vector>
#endif
#if __tenet_mentions(deque)
#include <deque>
#endif
#if __tenet_mentions(list)
#include <list>
#endif
#if __tenet_mentions(stack)
#include <stack>
#endif
#if __tenet_mentions(tuple) || __tenet_mentions(make_tuple) || __tenet_mentions(tie)
#include <tuple>
#endif
#if __tenet_mentions(optional)
#include <optional>
#endif
#if __tenet_mentions(shared_mutex)
#include <shared_mutex>
#endif
#if __tenet_mentions(chrono)
#include <chrono>
#endif
#if __tenet_mentions(queue) || __tenet_mentions(priority_queue)
#include <queue>
#endif
#if __tenet_mentions(map) || __tenet_mentions(unordered_map)
#include <map>
#endif
#if __tenet_mentions(set) || __tenet_mentions(unordered_set)
#include <set>
#endif
#if __tenet_mentions(future) || __tenet_mentions(promise) || __tenet_mentions(async) || __tenet_mentions(packaged_task)
#include <future>
#endif
#if __tenet_mentions(function) || __tenet_mentions(bind) || __tenet_mentions(plus) || __tenet_mentions(mem_fn)
#include <functional>
#endif
#if __tenet_mentions(numeric_limits)
#include <limits>
#endif
#if __tenet_mentions(bitset)
#include <bitset>
#endif
#if __tenet_mentions(mt19937) || __tenet_mentions(mt19937_64) || __tenet_mentions(random_device) || __tenet_mentions(default_random_engine)
#include <random>
#endif
