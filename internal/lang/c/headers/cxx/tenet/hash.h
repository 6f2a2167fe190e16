// The values are those of libstdc++ for integers and pointers. For a string the standard leaves them open.
#include <tenet/core.h>

namespace std {
class string;

template <class T> struct hash {
  size_t operator()(const T &x) const { return (size_t)x; }
};
template <> struct hash<string> {
  template <class S> size_t operator()(const S &s) const {
    size_t h = 2166136261u;
    for (unsigned char c : string(s)) h = (h ^ c) * 16777619u;
    return h;
  }
};
}
