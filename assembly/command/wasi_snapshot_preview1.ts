// What the command imports. The compiler takes the name of the module from the name of this file.

export declare function args_sizes_get(count: usize, bytes: usize): i32;
export declare function args_get(addresses: usize, bytes: usize): i32;
export declare function fd_read(stream: i32, parts: usize, count: i32, done: usize): i32;
export declare function fd_write(stream: i32, parts: usize, count: i32, done: usize): i32;
export declare function poll_oneoff(subscriptions: usize, events: usize, count: i32, done: usize): i32;
export declare function clock_time_get(clock: i32, precision: u64, time: usize): i32;
export declare function proc_exit(status: i32): void;
