// The Python face of the core. _native.pyi gives its types, and the headers its meaning.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "alignment.hpp"
#include "annealing.hpp"
#include "backtracking.hpp"
#include "chains.hpp"
#include "exchange.hpp"
#include "growth.hpp"
#include "light_chains.hpp"
#include "linear.hpp"
#include "lrat.hpp"
#include "machine.hpp"
#include "pruning.hpp"
#include "tabu.hpp"
#include "tiny.hpp"
#include "trimming.hpp"
#include "walk.hpp"

namespace nb = nanobind;
using namespace eic;

// A set is a Python integer that is not negative.
template <> struct nb::detail::type_caster<Bits> {
  NB_TYPE_CASTER(Bits, const_name("int"))

  bool from_python(handle source, uint32_t, cleanup_list *) noexcept {
    try {
      if (!isinstance<int_>(source))
        return false;
      value = no_bits(cast<int>(source.attr("bit_length")()));
      const auto packed = borrow<bytes>(source.attr("to_bytes")(8 * value.size(), "little"));
      const auto *data = static_cast<const unsigned char *>(packed.data());
      for (int byte = 0; byte < 8 * value.size(); ++byte)
        value.words[byte / 8] |= Word{data[byte]} << 8 * (byte % 8);
      return true;
    } catch (const std::exception &) {
      return false;
    }
  }

  static handle from_cpp(const Bits &set, rv_policy, cleanup_list *) noexcept {
    try {
      std::vector<unsigned char> data(8 * set.words.size());
      for (int byte = 0; byte < length(data); ++byte)
        data[byte] = static_cast<unsigned char>(set.words[byte / 8] >> 8 * (byte % 8));
      const handle type(reinterpret_cast<PyObject *>(&PyLong_Type));
      return type.attr("from_bytes")(bytes(data.data(), data.size()), "little").release();
    } catch (const std::exception &) {
      return PyErr_NoMemory();
    }
  }
};

NB_MODULE(_native, module) {
  using Seeds = const std::vector<Word> &;
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::set_leak_warnings(false); // a search that Ctrl-C cut short may outlive the module

  module.attr("SOURCE_DIGEST") = EIC_SOURCE_DIGEST;
  module.def("instructions", [] { return use_avx2 ? "AVX2" : "portable"; });
  module.def("allow_avx2", [](bool allowed) { use_avx2 = allowed && has_avx2(); });

  nb::class_<Basis>(module, "Basis")
      .def(nb::init<int>())
      .def("add", &Basis::add, unlocked)
      .def("__len__", &Basis::rank);

  nb::class_<Thinning>(module, "Thinning")
      .def(nb::init<Rows>(), unlocked)
      .def("run", &Thinning::run, unlocked)
      .def("rows", &Thinning::rows);

  nb::class_<Exchange>(module, "Exchange")
      .def(nb::init<Rows, Rows, Rows, int, Word>(), unlocked)
      .def("start_from", &Exchange::start_from, unlocked)
      .def("run", &Exchange::run, unlocked)
      .def("least_length", &Exchange::least_length)
      .def("messages", &Exchange::messages);

  nb::class_<Alignment>(module, "Alignment")
      .def(nb::init<Rows, Rows, Rows, Word>(), unlocked)
      .def("run", &Alignment::run, unlocked)
      .def("needs", &Alignment::needs)
      .def("remaining", &Alignment::remaining, unlocked);

  nb::class_<WalkSettings>(module, "WalkSettings")
      .def(nb::init<double, double, double, double, double, double, double>());
  nb::class_<Walk>(module, "Walk")
      .def(nb::init<Rows, Rows, Rows, WalkSettings, Seeds>(), unlocked)
      .def("run", &Walk::run, unlocked);

  nb::class_<Tenure>(module, "Tenure").def(nb::init<double, int>());
  nb::class_<Tabu>(module, "Tabu")
      .def(nb::init<Rows, Rows, Rows, Tenure, Seeds>(), unlocked)
      .def("run", &Tabu::run, unlocked);

  nb::class_<GrowthSettings>(module, "GrowthSettings").def(nb::init<int, bool, bool>());
  nb::class_<Growth>(module, "Growth")
      .def(nb::init<Rows, const Rows &, Bits, GrowthSettings, Word>(), unlocked)
      .def("run", &Growth::run, unlocked)
      .def("projected", &Growth::projected)
      .def("cliques", &Growth::cliques);

  nb::class_<Cooling>(module, "Cooling").def(nb::init<double, double>());
  nb::class_<Annealing>(module, "Annealing")
      .def(nb::init<const Rows &, const Rows &, Cooling, Word>(), unlocked)
      .def("run", &Annealing::run, unlocked)
      .def("current", &Annealing::current, unlocked);

  nb::class_<Pruning>(module, "Pruning")
      .def(nb::init<const Rows &, const Rows &, int>(), unlocked)
      .def("prune", &Pruning::prune, unlocked)
      .def("arcs", &Pruning::arcs);

  using Numbers = const std::vector<int> &;
  nb::class_<Backtracking>(module, "Backtracking")
      .def(nb::init<Numbers, Numbers, const std::vector<Backtracking::Request> &,
                    const std::vector<Word> &>(),
           unlocked)
      .def("run", &Backtracking::run, unlocked)
      .def("found", &Backtracking::found);
  module.def("shortest_code", &shortest_code, unlocked);

  nb::class_<ChainSearch>(module, "ChainSearch")
      .def(nb::init<Rows, Rows, std::vector<int>, int, Bits, int, int, int>(), unlocked)
      .def("run", &ChainSearch::run, unlocked)
      .def("found", &ChainSearch::found);

  nb::class_<LightSettings>(module, "LightSettings").def(nb::init<double, double, int>());
  nb::class_<LightChains>(module, "LightChains")
      .def(nb::init<const Rows &, Numbers, std::vector<int>, LightSettings, Word>(), unlocked)
      .def("run", &LightChains::run, unlocked)
      .def("found", &LightChains::found);

  nb::class_<LratChecker>(module, "LratChecker")
      .def(nb::init<const std::vector<std::vector<int>> &, int>(), unlocked)
      .def("feed", [](LratChecker &checker, const nb::bytes &piece) {
        return checker.feed({piece.c_str(), piece.size()});
      });

  using Log = nb::ndarray<const std::uint8_t, nb::ndim<1>, nb::c_contig>;
  nb::class_<Trimming>(module, "Trimming")
      .def(
          "__init__",
          [](Trimming *self, const Log &log, std::uint32_t clauses, std::uint32_t units,
             std::size_t mark) {
            new (self) Trimming({reinterpret_cast<const char *>(log.data()), log.size()}, clauses,
                                units, mark);
          },
          nb::keep_alive<1, 2>())
      .def("next", [](Trimming &trimming, std::size_t bytes) {
        const std::string piece = trimming.next(bytes);
        return nb::bytes(piece.data(), piece.size());
      });
}
