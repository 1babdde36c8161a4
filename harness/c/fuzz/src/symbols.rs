//! The functions that the program is linked with.
//!
//! An ELF program exports none unless it is told to, so `dlsym` would not find them. The linker
//! fills in a table of weak references instead, with null for each that is absent. Stable Rust has
//! weak references only in assembly. Apple's linker refuses a weak reference that nothing defines,
//! but its programs export every function.

use std::ffi::c_void;
use std::ptr::NonNull;

/// Defines `NAMES`, and `ADDRESSES` in the same order.
macro_rules! table {
    (plain: $($plain:ident)*; with_each_prefix: $($zlib:ident)*;) => {
        table!($(stringify!($plain),)* $(
            stringify!($zlib), concat!("z_", stringify!($zlib)), concat!("zng_", stringify!($zlib)),
        )*);
    };
    ($($name:expr,)*) => {
        const NAMES: &[&str] = &[$($name),*];

        #[cfg(not(target_vendor = "apple"))]
        std::arch::global_asm!(
            ".pushsection .data.rel.ro.flatelab_functions, \"aw\"",
            ".balign 8",
            ".globl flatelab_functions",
            ".hidden flatelab_functions",
            "flatelab_functions:",
            $(concat!(".weak ", $name, "\n.dc.a ", $name),)*
            ".popsection",
        );

        #[cfg(not(target_vendor = "apple"))]
        unsafe extern "C" {
            #[link_name = "flatelab_functions"]
            safe static ADDRESSES: [usize; NAMES.len()];
        }
    };
}

table! {
    plain:
        LLVMFuzzerMutate
        flatelab_version flatelab_bound flatelab_decode flatelab_encode
        flatelab_decoder_abilities flatelab_decoder_start flatelab_decoder_step
        flatelab_decoder_end flatelab_decoder_reset flatelab_decoder_copy
        flatelab_encoder_abilities flatelab_encoder_start flatelab_encoder_step
        flatelab_encoder_end flatelab_encoder_reset flatelab_encoder_copy flatelab_encoder_change
        zlibng_version zng_inflateInit2 zng_inflateBackInit zng_deflateInit2;
    with_each_prefix:
        zlibVersion uncompress uncompress2 compress2 compressBound
        inflateInit2_ inflate inflateEnd inflateReset inflateReset2 inflateCopy inflatePrime
        inflateGetHeader inflateSetDictionary inflateGetDictionary inflateSync inflateMark
        inflateBackInit_ inflateBack inflateBackEnd
        deflateInit2_ deflate deflateEnd deflateReset deflateCopy deflatePrime deflateSetHeader
        deflateSetDictionary deflateGetDictionary deflateParams deflateBound deflateTune
        deflatePending deflateUsed;
}

#[cfg(target_vendor = "apple")]
static ADDRESSES: std::sync::LazyLock<Vec<usize>> = std::sync::LazyLock::new(|| {
    let names = NAMES.iter().filter_map(|&name| std::ffi::CString::new(name).ok());
    // SAFETY: each name is a C string.
    let address =
        |name: std::ffi::CString| unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) };
    names.map(|name| address(name).expose_provenance()).collect()
});

/// With any of flatelab.h's functions, zlib's are hidden: they are then only what the adapter
/// uses, and must not be fuzzed in place of a role that it lacks.
///
/// # Panics
/// If the harness asks for a function that the table should have.
pub fn find(name: &str) -> Option<NonNull<c_void>> {
    linked(name).filter(|_| is_ours(name) || !has_adapter())
}

/// The function of this name, which must be in the table.
pub fn linked(name: &str) -> Option<NonNull<c_void>> {
    let place = NAMES.iter().position(|it| *it == name);
    let address = ADDRESSES[place.unwrap_or_else(|| panic!("the table lacks {name}"))];
    NonNull::new(std::ptr::with_exposed_provenance_mut(address))
}

/// Whether the program has a function of flatelab.h.
pub fn has_adapter() -> bool {
    NAMES.iter().zip(ADDRESSES.iter()).any(|(name, &address)| is_ours(name) && address != 0)
}

fn is_ours(name: &str) -> bool {
    name.starts_with("flatelab_")
}
