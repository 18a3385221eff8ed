//! The processor's floating-point state.
//!
//! Vector code computes infinities in lanes that it then discards, so traps must be off, and its roundings assume the
//! default mode. The crate `libc` has no `fenv_t`, so this sets the register itself. New threads inherit it.
#![allow(unsafe_code)]

/// The host's state, which comes back when this is dropped.
pub struct FloatGuard(register::State);

impl FloatGuard {
    /// Turns traps off, rounds to nearest, and keeps subnormal numbers.
    pub fn hold() -> Self {
        let saved = register::read();
        register::write(register::DEFAULT);
        Self(saved)
    }

    /// Runs the host's own code in the host's state.
    pub fn call_back<R>(&self, host: impl FnOnce() -> R) -> R {
        let _ours = Self(register::read());
        register::write(self.0);
        host()
    }
}

impl Drop for FloatGuard {
    fn drop(&mut self) {
        register::write(self.0);
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    /// MXCSR.
    pub type State = u32;
    /// All six exceptions masked.
    pub const DEFAULT: State = 0x1F80;

    pub fn read() -> State {
        let mut state = 0;
        // SAFETY: it stores four bytes into `state`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack)) };
        state
    }

    pub fn write(state: State) {
        // SAFETY: the state is the default, or one that the register held; the library computes in the default alone.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// FPCR and FPSR.
    pub type State = [u64; 2];
    pub const DEFAULT: State = [0; 2];

    pub fn read() -> State {
        let (control, status);
        // SAFETY: it only reads the two registers.
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack)) };
        [control, status]
    }

    pub fn write([control, status]: State) {
        // SAFETY: the state is the default, or one that the registers held; the library computes in the default alone.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack)) };
    }
}

/// On other processors the host must keep the default state.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type State = u8;
    pub const DEFAULT: State = 0;

    pub fn read() -> State {
        DEFAULT
    }

    pub fn write(_: State) {}
}
