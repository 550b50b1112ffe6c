// Highway includes this once for each target.
#if defined(NUPGA_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_VECTORS_INL_H
#undef NUPGA_VECTORS_INL_H
#else
#define NUPGA_VECTORS_INL_H
#endif

#include "simd/aligned_array.h"
#include "simd/targets.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Zeroed vectors, or rows of them, on the heap. A std::vector would build them outside the
/// target's instruction set.
template <class T>
class vector_array {
public:
    explicit vector_array(std::size_t size)
        : d_size(size), d_bytes(aligned_array<char>((size + 1) * sizeof(T))) {}

    [[nodiscard]] std::size_t size() const { return d_size; }
    [[nodiscard]] bool empty() const { return d_size == 0; }
    T& operator[](std::size_t index) const { return reinterpret_cast<T*>(d_bytes.get())[index]; }

private:
    std::size_t d_size;
    aligned_pointer<char> d_bytes;
};

/// Calls body(i) for each i below Count, as straight code or as a loop. Left to itself the compiler
/// either keeps rows out of registers or takes minutes to unroll the long lists.
template <std::size_t Count, bool Straight, class Body>
HWY_INLINE void times(const Body& body) {
    if constexpr (Straight) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < Count; ++i) {
            body(i);
        }
    } else {
#pragma GCC unroll 1
        for (std::size_t i = 0; i < Count; ++i) {
            body(i);
        }
    }
}

/// Keeps a vector in one register. GCC would load it for each use, or copy it about.
template <class V>
HWY_INLINE void hold([[maybe_unused]] V& values) {
#if HWY_ARCH_X86 && HWY_COMPILER_GCC_ACTUAL
    asm("" : "+v"(values.raw));
#endif
}

/// A mask as a number, with the first lane in the lowest bit.
template <class D>
HWY_INLINE std::uint64_t mask_bits(D d, hwy::HWY_NAMESPACE::Mask<D> mask) {
    std::uint64_t bits = 0;
    hwy::HWY_NAMESPACE::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
    return bits;
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
