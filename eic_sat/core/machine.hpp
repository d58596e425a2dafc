// Run a loop with the widest instructions that this processor has, and on several threads.
#pragma once

#include <atomic>
#include <future>
#include <optional>
#include <utility>

#include "bits.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define EIC_HAS_AVX2_PATH
#endif

namespace eic {

inline bool has_avx2() {
#ifdef EIC_HAS_AVX2_PATH
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}

inline std::atomic<bool> use_avx2{has_avx2()};

#ifdef EIC_HAS_AVX2_PATH
// `flatten` inlines all that `loop` calls, so that one source is compiled for both paths.
// With the sanitizers, that would take minutes to compile.
#ifdef __SANITIZE_ADDRESS__
#define EIC_FLATTEN
#else
#define EIC_FLATTEN __attribute__((flatten))
#endif
template <class Loop>
__attribute__((target("avx2,bmi,bmi2,popcnt"))) EIC_FLATTEN void with_avx2(Loop &loop) {
  loop();
}
#endif

template <class Loop> void vectorized(Loop loop) {
#ifdef EIC_HAS_AVX2_PATH
  if (use_avx2)
    return with_avx2(loop);
#endif
  loop();
}

// Call `task(0)` to `task(count - 1)` side by side. Without a thread to be had, they take turns.
template <class Task> void in_parallel(int count, Task task) {
  const auto run = [&task](int index) { vectorized([&] { task(index); }); };
  std::vector<std::future<void>> others;
  for (int index = 1; index < count; ++index)
    others.push_back(std::async(std::launch::async | std::launch::deferred, run, index));
  run(0);
  for (auto &other : others)
    other.get();
}

// Run each search on a thread, and take the shortest of what they have `found`. No thread hears of
// another, so the result does not depend on their timing.
template <class Searches> std::optional<Rows> shortest_after(Searches &searches, Work work) {
  in_parallel(length(searches), [&](int index) { searches[index]->run(work); });
  std::optional<Rows> best;
  for (auto &search : searches)
    if (auto found = std::exchange(search->found, std::nullopt))
      if (!best || found->size() < best->size())
        best = std::move(found);
  return best;
}

} // namespace eic
