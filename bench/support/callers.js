// Clients that a server on loopback can tell apart, as each has an address of its own.
import http from 'node:http';
import { Client, asBody } from '../../tests/program/support/harness.js';

/** A Client at 127.0.0.`number`. Its replies have only `status`, `headers`, `text` and `json`. */
export class Caller extends Client {
  constructor(url, number) {
    super(url);
    this.port = Number(new URL(url).port);
    this.from = `127.0.0.${number}`;
    this.agent = new http.Agent({ keepAlive: true, localAddress: this.from });
  }

  request(method, route, body, { headers } = {}) {
    return new Promise((resolve, reject) => {
      const request = http.request(this.url + route, { method, headers, agent: this.agent });
      request.on('error', reject).on('response', (response) => {
        const isJson = /json/.test(response.headers['content-type']);
        let text = '';
        response.on('error', reject).on('data', (chunk) => isJson && (text += chunk));
        response.on('end', () =>
          resolve({ status: response.statusCode, headers: response.headers, text, json: text && JSON.parse(text) }),
        );
      });
      request.end(body === undefined ? undefined : asBody(body));
    });
  }
}
