// Presenting: the picture and its panel fill the screen, in type that the back row can read.
import { byId } from '../ui/dom.js';
import { button } from '../ui/widgets.js';

const isPresenting = () => document.body.classList.contains('presenting');

/** A browser that will not go full screen, as on an iPhone, still gets the layout.
 * @param {boolean} isOn */
function present(isOn) {
  document.body.classList.toggle('presenting', isOn);
  if (isOn) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen();
}

export const togglePresenting = () => present(!isPresenting());

export function mountPresenting() {
  byId('commands').append(
    button('close', 'Stop presenting', () => present(false), { id: 'stop-presenting' }),
  );
  document.addEventListener('fullscreenchange', () => document.fullscreenElement || present(false));
}
