// index.html loads CodeMirror and two of its addons as classic scripts.
import 'codemirror/addon/edit/closebrackets';
import 'codemirror/addon/edit/matchbrackets';

declare global {
  interface Window {
    CodeMirror: typeof import('codemirror');
  }
}
