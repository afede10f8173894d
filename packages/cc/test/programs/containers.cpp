// Touches much of what C++ compiles to: virtual calls, lambdas, destructors, templates and vector loops.
#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

struct Shape {
  virtual ~Shape() = default;
  virtual double area() const = 0;
};

template <int Sides> struct Polygon : Shape {
  Polygon(float side, std::string &log) : side(side), log(log) {}
  ~Polygon() override { log += char('0' + Sides); }
  double area() const override { return side * side * Sides / 3; }
  float side;
  std::string &log;
};

static long long sum(int count, ...) {
  va_list list;
  va_start(list, count);
  long long total = 0;
  while (count--) total += va_arg(list, long long);
  va_end(list);
  return total;
}

// Duff's device jumps into a loop, which WebAssembly cannot do directly.
static void copy(short *to, const short *from, int count) {
  int turns = (count + 3) / 4;
  switch (count % 4) {
  case 0: do { *to++ = *from++ * 3;
  case 3: *to++ = *from++ + 1;
  case 2: *to++ = *from++ ^ 5;
  case 1: *to++ = *from++;
          } while (--turns > 0);
  }
}

extern "C" void work(unsigned seed, char *out) {
  auto next = [&] { return (seed = seed * 1664525 + 1013904223) >> 16; };
  std::string log;
  std::map<std::string, int> counts;
  std::vector<short> samples(37 + next() % 4), copied(samples.size());
  double area = 0;
  {
    std::vector<std::unique_ptr<Shape>> shapes;
    for (short &sample : samples) {
      sample = next() % 1000;
      counts[std::to_string(sample % 11)] += sample;
      if (sample % 3) shapes.emplace_back(new Polygon<3>(sample / 7.0f, log));
      else shapes.emplace_back(new Polygon<4>(sample, log));
    }
    std::stable_sort(shapes.begin(), shapes.end(), [](auto &a, auto &b) { return a->area() < b->area(); });
    for (; !shapes.empty(); shapes.pop_back()) area = area / 2 + shapes.back()->area();
  }
  copy(copied.data(), samples.data(), samples.size());
  std::sort(copied.begin(), copied.end());
  long long dot = 0;
  for (size_t i = 0; i < samples.size(); i++) dot += samples[i] * copied[i];
  std::function<long long(int)> fibonacci = [&](int n) { return n < 2 ? dot : sum(2, fibonacci(n - 1), fibonacci(n - 2)); };
  for (auto &[key, count] : counts) log += " " + key + "=" + std::to_string(count);
  std::sprintf(out, "%.17g %lld %s", area, fibonacci(9), log.c_str());
}

#ifndef __wasm__
int main() {
  char out[1000];
  for (unsigned seed = 1; seed <= 3; seed++) work(seed, out), std::puts(out);
}
#endif
