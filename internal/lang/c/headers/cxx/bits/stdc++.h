#include <algorithm>
#include <cassert>
#include <cctype>
#include <climits>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <cerrno>
#include <numeric>
#include <memory>
#include <type_traits>
#include <utility>
#if __tenet_mentions(cout, cin, cerr, ostream, istream, stringstream, istringstream, ostringstream)
#include <iostream>
#endif
#if __tenet_mentions(thread, this_thread)
#include <thread>
#endif
#if __tenet_mentions(mutex, recursive_, timed_mutex, once_flag, lock_guard, unique_lock, scoped_lock)
#include <mutex>
#endif
#if __tenet_mentions(atomic, atomic_)
#include <atomic>
#endif
#if __tenet_mentions(condition_variable, condition_variable_any)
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
#if __tenet_mentions(tuple, make_tuple, tie)
#include <tuple>
#endif
#if __tenet_mentions(optional)
#include <optional>
#endif
#if __tenet_mentions(variant)
#include <variant>
#endif
#if __tenet_mentions(forward_list)
#include <forward_list>
#endif
#if __tenet_mentions(shared_mutex, shared_timed_mutex)
#include <shared_mutex>
#endif
#if __tenet_mentions(chrono)
#include <chrono>
#endif
#if __tenet_mentions(queue, priority_queue)
#include <queue>
#endif
#if __tenet_mentions(map, multimap, unordered_)
#include <map>
#endif
#if __tenet_mentions(set, multiset, unordered_)
#include <set>
#endif
#if __tenet_mentions(future, promise, async, packaged_task)
#include <future>
#endif
#if __tenet_mentions(function, bind, invoke, plus, minus, multiplies, bit_, less_equal, greater_equal, mem_fn, not_fn)
#include <functional>
#endif
#if __tenet_mentions(numeric_limits)
#include <limits>
#endif
#if __tenet_mentions(bitset)
#include <bitset>
#endif
#if __tenet_mentions(mt19937, mt19937_64, random_device, default_random_engine)
#include <random>
#endif
