// index.html loads CodeMirror and some of its addons as classic scripts.
import 'codemirror/addon/edit/closebrackets';
import 'codemirror/addon/edit/matchbrackets';
import 'codemirror/addon/hint/show-hint';

declare global {
  interface Window {
    CodeMirror: typeof import('codemirror');
    /** manual.html and try.html load these two in the same way. */
    marked?: typeof import('marked');
    SwaggerUIBundle?: (settings: object) => unknown;
  }
}
