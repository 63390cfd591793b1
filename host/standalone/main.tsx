// The one-file page, dist/tocsin.html. The same script is also its workers', so the core is in the file only once.

import '../console/page/styles/base.css';
import '../console/page/styles/parts.css';
import './standalone.css';
import { mount } from '../console/page/shared/mount.js';
import { Page } from './page.js';
import { serveJobs } from './worker.js';

if (typeof document === 'undefined') serveJobs();
else mount(<Page />);
