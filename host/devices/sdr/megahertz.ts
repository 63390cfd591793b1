/** As `162.550 MHz`, with more digits where they are needed. */
export const megahertz = (hz: number): string => `${(hz / 1e6).toFixed(6).replace(/0{1,3}$/, '')} MHz`;
