// Starts Swagger UI on the server's OpenAPI document, if the server was built with it.
import { requestJson, urlOf } from './net/api.js';

const SCENE = {
  image: { width: 320, height: 200 },
  lights: [{ type: 'point', position: [-3, 4, 5] }],
  objects: [{ type: 'sphere', material: { color: '#2fbf8f', specular: 0.6 } }],
};

/** Where the document refers to the scene's schema, this page takes an example instead. That schema
 * may need a token, and a scene that is made up from it would be refused.
 * @param {string} _ @param {import('./json/pointer.js').Json} value */
const withExample = (_, value) =>
  value?.$ref?.startsWith('/v1/schema')
    ? { type: 'object', description: 'A scene; see /v1/schema', examples: [SCENE] }
    : value;

/** For a screen reader, which Swagger UI leaves without these. */
function addLandmarks() {
  const regions = { '.information-container': 'About', '.scheme-container': 'Tokens' };
  for (const [selector, ariaLabel] of Object.entries(regions)) {
    Object.assign(document.querySelector(selector) ?? {}, { role: 'region', ariaLabel });
  }
  for (const heading of document.querySelectorAll('.opblock-tag')) heading.ariaLevel = '2';
}

const spec = JSON.parse(JSON.stringify(await requestJson('openapi.json')), withExample);
window.SwaggerUIBundle?.({
  dom_id: '#swagger',
  spec: { ...spec, servers: [{ url: urlOf('.').slice(0, -1) }] },
  tryItOutEnabled: true,
  validatorUrl: null,
  defaultModelsExpandDepth: -1,
  onComplete: () => setTimeout(addLandmarks),
});
