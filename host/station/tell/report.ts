export { inService } from '../record/past-settings.js';
export { type WeeklyReport, weeklyReport } from '../record/week.js';
