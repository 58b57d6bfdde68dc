// The monitor's HTTP routes.

import { byId, setText } from './dom.js';

// So that the next person at a shared station does not act under this one's name.
const TOKEN_KEPT_MS = 60_000;

let operator = null;

/** The origin leaves out any user and password in the page's address, which fetch refuses. */
export const address = (path) => new URL(`v1/${path}`, location.origin + location.pathname);

export const streamPath = (id, rest) => `streams/${encodeURIComponent(id)}/${rest}`;

/** The answer. Throws an error whose message can be shown. */
export async function read(path) {
  return answerOf(await request(path));
}

/** Makes a change. If the page's own credentials only read, it asks for an operator's token. */
export async function change(method, path, body) {
  const send = (token) => request(path, {
    method,
    headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
    // Without this, the browser would ask for a password of its own when the token is wrong.
    credentials: token ? 'omit' : 'same-origin',
    body: JSON.stringify(body),
  });
  let token = operator && performance.now() < operator.until ? operator.token : null;
  let response = await send(token);
  while (response.status === 401 || response.status === 403) {
    token = await askForToken(token ? 'That is not an operator’s token.' : '');
    response = await send(token);
  }
  operator = token && { token, until: performance.now() + TOKEN_KEPT_MS };
  return answerOf(response);
}

/** Acknowledges these entries of one bed's history, and says so on the page if that fails. */
export async function acknowledge(id, entries) {
  const alerts = entries.map(({ kind, startedAt, sample }) => ({ kind, startedAt, sample }));
  try {
    await change('POST', streamPath(id, 'acknowledgements'), { alerts });
    byId('failure').hidden = true;
  } catch (error) {
    setText(byId('failure-text'), `The alert of ${id} is not acknowledged: ${error.message}.`);
    byId('failure').hidden = false;
  }
}

function request(path, options) {
  return fetch(address(path), options).catch(() => {
    throw new Error('the monitor service does not answer');
  });
}

async function answerOf(response) {
  const body = await response.json().catch(() => null);
  if (!response.ok) throw new Error(body?.detail ?? `the monitor service answers ${response.status}`);
  return body;
}

function askForToken(complaint) {
  const [dialog, field] = [byId('token-dialog'), byId('token')];
  setText(dialog.querySelector('.complaint'), complaint);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve, reject) => {
    dialog.addEventListener('close', () => {
      const token = field.value.trim();
      field.value = '';
      if (dialog.returnValue === 'ok') resolve(token);
      else reject(new Error('that needs an operator’s token'));
    }, { once: true });
  });
}
