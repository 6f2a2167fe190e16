inline int abs(int x) { return x < 0 ? -x : x; }
inline long abs(long x) { return x < 0 ? -x : x; }
inline long long abs(long long x) { return x < 0 ? -x : x; }
inline float abs(float x) { return x <= 0 ? 0 - x : x; }
inline double abs(double x) { return x <= 0 ? 0 - x : x; }

namespace std {
using ::abs;
}
