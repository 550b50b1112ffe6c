#include "simd/targets.h"

#include "refuse.h"

#include <gnuradio/nupga/simd.h>

#include <hwy/highway.h>

#include <cstdint>

namespace gr::nupga::detail {
namespace {

std::vector<std::int64_t> usable_targets() {
    std::vector<std::int64_t> targets;
    for (std::int64_t rest = HWY_SUPPORTED_TARGETS & HWY_TARGETS; rest != 0; rest &= rest - 1) {
        targets.push_back(rest & -rest);
    }
    return targets;
}

void restrict_to(std::int64_t targets) {
    hwy::SetSupportedTargetsForTest(targets);
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
}

} // namespace

std::vector<std::string> simd_targets() {
    std::vector<std::string> names;
    for (const std::int64_t target : usable_targets()) {
        names.emplace_back(hwy::TargetName(target));
    }
    return names;
}

void use_simd_target(const std::string& name) {
    restrict_to(0);
    for (const std::int64_t target : usable_targets()) {
        if (name == hwy::TargetName(target)) {
            restrict_to(target);
            return;
        }
    }
    if (!name.empty()) {
        refuse("SIMD target is '", name, "': use one that simd_targets() lists");
    }
}

} // namespace gr::nupga::detail
