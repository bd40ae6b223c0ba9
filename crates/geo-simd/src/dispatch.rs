//! Choosing the instruction set at run time.

use core::fmt;

use fearless_simd::{Level, Simd};

use crate::Lanes;
use crate::lanes::{Pair, Scalar, Vector};

/// Work that is written once and compiled for every instruction set.
pub trait Task {
    /// What the work returns.
    type Output;

    /// Whether to work on four registers at once, which hides the latency of long chains of
    /// operations. Work that keeps many sums of its own is better off without.
    const INTERLEAVED: bool = true;

    /// Does the work with the lanes of `zero`. Mark it `#[inline(always)]`.
    fn run<V: Lanes>(self, zero: V) -> Self::Output;
}

/// An instruction set that this processor has.
///
/// AVX-512, AVX2 and NEON fuse multiplication and addition, and give the same bits. The baseline
/// of x86 and WebAssembly's SIMD128 do not, and may differ in the last place.
///
/// ```
/// use geo_simd::InstructionSet;
///
/// let names: Vec<String> = InstructionSet::available().map(|set| set.to_string()).collect();
/// assert_eq!(names[0], InstructionSet::best().to_string());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Choice);

#[derive(Clone, Copy, Debug)]
enum Choice {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512, fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(fearless_simd::WasmSimd128),
    Fallback,
}

impl InstructionSet {
    /// The fastest one, which every call uses unless told otherwise.
    #[inline]
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self(Choice::Fallback))
    }

    /// All that this processor can run, fastest first.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        // Without `std` only what the compiler was told of is known. Firmware has no vectors at all.
        #[allow(unused_variables)]
        let level = Level::try_detect().unwrap_or(Level::baseline());
        let choices = [
            #[cfg(target_arch = "x86_64")]
            level
                .as_avx512()
                .zip(level.as_avx2())
                .map(|(wide, narrow)| Choice::Avx512(wide, narrow)),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            level.as_sse2().map(Choice::Sse2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Choice::Neon),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            level.as_wasm_simd128().map(Choice::Simd128),
            Some(Choice::Fallback),
        ];
        choices.into_iter().flatten().map(Self)
    }

    /// Runs a task on this set's vectors.
    ///
    /// A build without optimisation runs it on one lane, with the same bits. There every value of an
    /// inlined kernel keeps a place on the stack, and vectors would overflow that of a thread.
    #[inline]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        if cfg!(unoptimised) {
            return self.run_scalar(task);
        }
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(simd, _) => on_vectors(simd, task),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(simd) => on_vectors(simd, task),
            // Few processors are left with no more, and interleaving is slow to compile.
            #[cfg(target_arch = "x86_64")]
            Choice::Sse2(simd) => simd.vectorize(
                #[inline(always)]
                || task.run(Vector::zero(simd)),
            ),
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(simd) => on_vectors(simd, task),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Choice::Simd128(simd) => on_vectors(simd, task),
            Choice::Fallback => unfused(task),
        }
    }

    /// Runs a task on one lane, which rounds as this set's vectors do.
    #[inline]
    pub fn run_scalar<T: Task>(self, task: T) -> T::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_, simd) | Choice::Avx2(simd) => fused(simd, task),
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(simd) => fused(simd, task),
            _ => unfused(task),
        }
    }
}

#[inline(always)]
fn on_vectors<S: Simd, T: Task>(simd: S, task: T) -> T::Output {
    simd.vectorize(
        #[inline(always)]
        || {
            let zero = Vector::zero(simd);
            if T::INTERLEAVED {
                task.run(Pair::twice(Pair::twice(zero)))
            } else {
                task.run(zero)
            }
        },
    )
}

#[inline(always)]
fn fused<S: Simd, T: Task>(simd: S, task: T) -> T::Output {
    simd.vectorize(
        #[inline(always)]
        || task.run(Scalar::<true>(0.0)),
    )
}

#[inline(never)]
fn unfused<T: Task>(task: T) -> T::Output {
    task.run(Scalar::<false>(0.0))
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(..) => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Choice::Sse2(_) => "SSE2",
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(_) => "NEON",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Choice::Simd128(_) => "SIMD128",
            Choice::Fallback => "fallback",
        })
    }
}
