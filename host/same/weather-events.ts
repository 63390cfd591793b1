// The weather service's names for what it issues. Most have no EAS code, and can be chosen only by name.

const KINDS: Record<string, string> = {
  Warning:
    'Ashfall, Avalanche, Blizzard, Blowing Dust, Coastal Flood, Dust Storm, Excessive Heat, Extreme Cold, Extreme Heat, ' +
    'Extreme Wind, Flash Flood, Flood, Freeze, Gale, Hazardous Seas, Heavy Freezing Spray, High Surf, High Wind, ' +
    'Hurricane, Hurricane Force Wind, Ice Storm, Lake Effect Snow, Lakeshore Flood, Red Flag, Severe Thunderstorm, ' +
    'Snow Squall, Special Marine, Storm, Storm Surge, Tornado, Tropical Storm, Tsunami, Typhoon, Winter Storm',
  Watch:
    'Avalanche, Coastal Flood, Excessive Heat, Extreme Cold, Extreme Heat, Fire Weather, Flash Flood, Flood, Freeze, ' +
    'Gale, Hazardous Seas, Heavy Freezing Spray, High Wind, Hurricane, Hurricane Force Wind, Lakeshore Flood, ' +
    'Severe Thunderstorm, Storm, Storm Surge, Tornado, Tropical Storm, Tsunami, Typhoon, Winter Storm',
  Advisory:
    'Air Stagnation, Ashfall, Avalanche, Blowing Dust, Brisk Wind, Coastal Flood, Cold Weather, Dense Fog, Dense Smoke, ' +
    'Dust, Flood, Freezing Fog, Freezing Spray, Frost, Heat, High Surf, Lake Wind, Lakeshore Flood, Low Water, ' +
    'Small Craft, Tsunami, Wind, Winter Weather',
  Statement:
    'Beach Hazards, Coastal Flood, Lakeshore Flood, Marine Weather, Rip Current, Special Weather, Tropical Cyclone Local',
  Alert: 'Air Quality',
  Outlook: 'Hazardous Weather, Hydrologic',
  Danger: 'Extreme Fire',
};

const NAMES = new Set(
  Object.entries(KINDS).flatMap(([kind, hazards]) =>
    hazards.split(', ').map((hazard) => `${hazard} ${kind}`.toLowerCase()),
  ),
);

export const isWeatherEvent = (name: string): boolean => NAMES.has(name.toLowerCase());
