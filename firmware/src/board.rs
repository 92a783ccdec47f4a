//! QEMU's MPS2 board with a Cortex-M4.

use cortex_m::peripheral::syst::SystClkSource;
use cortex_m::peripheral::{Peripherals, SYST};
use cortex_m_rt::STACK_PAINT_VALUE;
use cortex_m_semihosting::{debug, hio};

/// The system clock runs at 25 MHz, and under `-icount shift=0` an instruction takes 1 ns.
const INSTRUCTIONS_PER_TICK: u32 = 40;
/// The timer counts down through 24 bits.
const TICKS: u32 = 0x00ff_ffff;

unsafe extern "C" {
    /// The ends of the stack, from the linker script.
    static _stack_start: u32;
    static _stack_end: u32;

    /// Defined nowhere. The linker keeps the handler below only if some panic can reach it, and
    /// then the link fails with this name.
    safe fn a_panic_is_reachable() -> !;
}

/// The vectors of the board's interrupts, none of which is enabled. The linker script wants one.
#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [usize; 1] = [0];

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    a_panic_is_reachable()
}

/// The console, and the tally of the cycles.
pub struct Board {
    console: Option<hio::HostStream>,
    cycles: u32,
    ticks: u32,
    most_ticks: u32,
}

impl Board {
    /// Opens the console and starts the timer.
    pub fn start() -> Self {
        if let Some(Peripherals { mut SYST, .. }) = Peripherals::take() {
            SYST.set_clock_source(SystClkSource::Core);
            SYST.set_reload(TICKS);
            SYST.clear_current();
            SYST.enable_counter();
        }
        Self {
            console: hio::hstdout().ok(),
            cycles: 0,
            ticks: 0,
            most_ticks: 0,
        }
    }

    /// Writes to the console.
    pub fn write(&mut self, text: &[u8]) {
        let console = self.console.as_mut();
        if console.is_none_or(|console| console.write_all(text).is_err()) {
            debug::exit(debug::EXIT_FAILURE);
        }
    }

    /// Runs one cycle's work, and counts its instructions.
    pub fn cycle<R>(&mut self, work: impl FnOnce() -> R) -> R {
        let before = SYST::get_current();
        let result = core::hint::black_box(work());
        let ticks = before.wrapping_sub(SYST::get_current()) & TICKS;
        self.cycles += 1;
        self.ticks += ticks;
        self.most_ticks = self.most_ticks.max(ticks);
        result
    }

    /// Prints the figures, and ends the program.
    pub fn stop(&mut self, passed: bool) -> ! {
        let mean = self.ticks / self.cycles.max(1);
        self.figure("stack", stack_used());
        self.figure("mean", mean * INSTRUCTIONS_PER_TICK);
        self.figure("worst", self.most_ticks * INSTRUCTIONS_PER_TICK);
        debug::exit(if passed {
            debug::EXIT_SUCCESS
        } else {
            debug::EXIT_FAILURE
        });
        loop {
            cortex_m::asm::wfi();
        }
    }

    fn figure(&mut self, name: &str, value: u32) {
        self.write(b"# ");
        self.write(name.as_bytes());
        self.write(b" 0x");
        self.print_words(&[value.into()]);
    }
}

/// The stack's high-water mark, in bytes: how much of the paint from the reset is gone.
fn stack_used() -> u32 {
    let top = (&raw const _stack_start).addr();
    let is_painted = |address: &usize| {
        let word = core::ptr::with_exposed_provenance::<u32>(*address);
        // SAFETY: the address is aligned and inside the stack, which the reset handler has filled.
        unsafe { word.read_volatile() == STACK_PAINT_VALUE }
    };
    let mut lowest = (&raw const _stack_end).addr();
    while lowest < top && is_painted(&lowest) {
        lowest += 4;
    }
    (top - lowest) as u32
}
