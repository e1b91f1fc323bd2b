// Starts the editor. json/ reads and rewrites text, model/ holds the store and the ways to edit,
// net/ talks to the server, and views/ shows the store, with the help of form/ and ui/.
import { startAutosave } from './model/autosave.js';
import { keepCourse } from './model/course.js';
import { useSchema } from './model/schema.js';
import { requestJson } from './net/api.js';
import { fetchExample, followLink } from './net/files.js';
import { startFrames } from './net/frames.js';
import { mountCheck } from './views/check.js';
import { mountCode } from './views/code.js';
import { mountCommands } from './views/commands.js';
import { mountCourse } from './views/course.js';
import { mountEquation } from './views/equation.js';
import { mountExplain } from './views/explain.js';
import { OPENING_EXAMPLE, mountGallery } from './views/gallery.js';
import { mountHandles } from './views/handles.js';
import { mountInspector } from './views/inspector.js';
import { mountNotices } from './views/notices.js';
import { mountOutline } from './views/outline.js';
import { mountRays } from './views/rays.js';
import { mentionRecentWork } from './views/recent.js';
import { mountShell } from './views/shell.js';
import { mountSide } from './views/side.js';
import { mountStatus } from './views/status.js';
import { mountTerms } from './views/terms.js';
import { restoreTheme } from './views/theme.js';
import { mountVectors } from './views/vectors.js';
import { mountViewport } from './views/viewport.js';
import { mountWaiting } from './views/waiting.js';

restoreTheme();
mountNotices();
useSchema(await requestJson('v1/schema'));

await startAutosave(() => fetchExample(OPENING_EXAMPLE));
keepCourse();
await followLink();
addEventListener('hashchange', followLink);

startFrames();
mountShell();
mountCommands();
mountViewport();
mountStatus();
mountHandles();
mountEquation();
mountOutline();
mountInspector();
mountCode();
mountTerms();
mountExplain();
mountVectors();
mountSide();
mountRays();
mountCheck();
mountCourse();
mountWaiting();
mentionRecentWork();
await mountGallery();
