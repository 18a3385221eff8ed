//! What a new thread inherits from the host: its thread-local data, and the CPUs of the thread that starts it.

#[cfg(not(target_os = "linux"))]
pub use elsewhere::{Cpus, has_space_for, placement, thread_local_bytes};
#[cfg(target_os = "linux")]
pub use linux::{Cpus, has_space_for, placement, thread_local_bytes};

/// Where the threads of a call may run.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum Placement {
    /// On the CPUs of the calling thread.
    Inherited,
    /// OpenMP has pinned the calling thread, and would run a team of its own on these CPUs.
    Places(Cpus),
    /// OpenMP seems to have pinned the calling thread, and cannot be asked which CPUs are the process's.
    Pinned,
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod linux {
    use super::Placement;
    use libc::{c_int, c_void, cpu_set_t};
    use std::ffi::CStr;
    use std::os::unix::thread::JoinHandleExt;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::thread::JoinHandle;

    /// The variables that make an OpenMP runtime pin its threads, the first one included.
    const BINDING_VARIABLES: [&str; 4] = ["OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"];

    /// The thread-local data of the program and its libraries. glibc takes it out of each new thread's stack.
    pub fn thread_local_bytes() -> usize {
        /// Libraries that are loaded later keep their data on the heap, so one count serves for good.
        static COUNTED: AtomicUsize = AtomicUsize::new(0);

        unsafe extern "C" fn add_object(object: *mut libc::dl_phdr_info, _: usize, total: *mut c_void) -> c_int {
            // SAFETY: the loader passes a loaded object, and the `total` that it was given.
            let (object, total) = unsafe { (&*object, &mut *total.cast::<usize>()) };
            for index in 0..usize::from(object.dlpi_phnum) {
                // SAFETY: the object has that many program headers.
                let header = unsafe { &*object.dlpi_phdr.add(index) };
                if header.p_type == libc::PT_TLS {
                    *total += (header.p_memsz + header.p_align) as usize;
                }
            }
            0
        }

        let mut total = COUNTED.load(Ordering::Relaxed);
        if total == 0 {
            // SAFETY: the callback takes its last argument for a `usize`, which outlives the call.
            unsafe { libc::dl_iterate_phdr(Some(add_object), (&raw mut total).cast()) };
            COUNTED.store(total, Ordering::Relaxed);
        }
        total
    }

    /// Whether the address space has room for threads that need so many bytes each. Free memory in the caller's heap is
    /// of no use to them: glibc maps a heap for each, by way of twice its size, and aborts if a new thread gets nothing.
    pub fn has_space_for(threads: usize, bytes: usize) -> bool {
        const HEAP: usize = if usize::BITS > 32 { 64 << 20 } else { 1 << 20 };
        let length = threads.saturating_mul(bytes + 2 * HEAP);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: it maps fresh addresses, which nothing can reach.
        let space = unsafe { libc::mmap(std::ptr::null_mut(), length, libc::PROT_NONE, flags, -1, 0) };
        // SAFETY: these are those addresses.
        space != libc::MAP_FAILED && unsafe { libc::munmap(space, length) } == 0
    }

    /// A set of CPUs.
    pub struct Cpus(cpu_set_t);

    impl Cpus {
        fn empty() -> Self {
            // SAFETY: the set is an array of bits.
            Self(unsafe { std::mem::zeroed() })
        }

        fn of_this_thread() -> Option<Self> {
            let mut cpus = Self::empty();
            // SAFETY: the set has the size that is passed.
            let failed = unsafe { libc::sched_getaffinity(0, size_of::<cpu_set_t>(), &raw mut cpus.0) };
            (failed == 0).then_some(cpus)
        }

        fn insert(&mut self, cpu: c_int) {
            if (0..libc::CPU_SETSIZE).contains(&cpu) {
                // SAFETY: the number is within the set.
                unsafe { libc::CPU_SET(cpu as usize, &mut self.0) };
            }
        }

        pub fn count(&self) -> usize {
            // SAFETY: it only reads the set.
            unsafe { libc::CPU_COUNT(&self.0) as usize }
        }

        /// Lets a thread run on these CPUs. If the system refuses, the thread stays where it is.
        pub fn admit(&self, thread: &JoinHandle<()>) {
            // SAFETY: the thread has not been joined, and the set has the size that is passed.
            unsafe { libc::pthread_setaffinity_np(thread.as_pthread_t() as _, size_of::<cpu_set_t>(), &self.0) };
        }
    }

    /// OpenMP draws its places from the CPUs that the process was started with, so they keep to MPI's binding.
    pub fn placement() -> Placement {
        let is_on = |value: String| !["", "false", "none", "disabled"].contains(&value.trim().to_lowercase().as_str());
        if !BINDING_VARIABLES.iter().any(|name| std::env::var(name).is_ok_and(is_on)) {
            return Placement::Inherited;
        }
        // SAFETY: it takes no pointer.
        let online = unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) };
        let Some(own) = Cpus::of_this_thread().filter(|own| own.count() < online as usize) else {
            return Placement::Inherited;
        };
        let Some(runtime) = OpenMp::find() else { return Placement::Pinned };
        // Inside a parallel region the other places are busy with the caller's own team.
        if (runtime.in_parallel)() != 0 {
            return Placement::Inherited;
        }
        let places = runtime.cpus();
        if places.count() > own.count() { Placement::Places(places) } else { Placement::Inherited }
    }

    /// The host's OpenMP runtime, of version 4.5 or later.
    struct OpenMp {
        in_parallel: extern "C" fn() -> c_int,
        place_count: extern "C" fn() -> c_int,
        cpu_count: extern "C" fn(place: c_int) -> c_int,
        list_cpus: unsafe extern "C" fn(place: c_int, cpus: *mut c_int),
    }

    /// # Safety
    /// `F` is the type of the function of this name.
    unsafe fn function<F>(name: &CStr) -> Option<F> {
        // SAFETY: the name ends in a zero.
        let address = unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) };
        // SAFETY: passed on to the caller.
        (!address.is_null()).then(|| unsafe { std::mem::transmute_copy(&address) })
    }

    impl OpenMp {
        fn find() -> Option<Self> {
            // SAFETY: the fields have the types that the OpenMP standard gives these functions.
            unsafe {
                Some(Self {
                    in_parallel: function(c"omp_in_parallel")?,
                    place_count: function(c"omp_get_num_places")?,
                    cpu_count: function(c"omp_get_place_num_procs")?,
                    list_cpus: function(c"omp_get_place_proc_ids")?,
                })
            }
        }

        /// The CPUs of all places.
        fn cpus(&self) -> Cpus {
            let mut all = Cpus::empty();
            for place in 0..(self.place_count)() {
                let mut cpus = vec![0; (self.cpu_count)(place).max(0) as usize];
                // SAFETY: there is room for as many as the place has.
                unsafe { (self.list_cpus)(place, cpus.as_mut_ptr()) };
                cpus.into_iter().for_each(|cpu| all.insert(cpu));
            }
            all
        }
    }
}

/// Other systems keep thread-local data apart from the stack, and their threads do not inherit a pinning.
#[cfg(not(target_os = "linux"))]
mod elsewhere {
    pub enum Cpus {}

    impl Cpus {
        pub fn count(&self) -> usize {
            match *self {}
        }

        pub fn admit(&self, _: &std::thread::JoinHandle<()>) {}
    }

    pub fn has_space_for(threads: usize, bytes: usize) -> bool {
        Vec::<u8>::new().try_reserve_exact(threads.saturating_mul(bytes)).is_ok()
    }

    pub fn thread_local_bytes() -> usize {
        0
    }

    pub fn placement() -> super::Placement {
        super::Placement::Inherited
    }
}
