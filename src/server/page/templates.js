// The form for a template. Whatever comes from a file goes into the page as text, never as markup.

const TYPING_PAUSE_MS = 120;

const part = (id) => document.getElementById(id);
const [section, chooser, fields, options, key] = ["templates", "template", "fields", "options", "key"].map(part);
let timer;
let stopper = new AbortController();

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function call(path, init = {}) {
  // Relative to this page, so that the key goes to no other server.
  return fetch(`./${path}`, { ...init, headers: { "x-api-key": key.value } });
}

function fieldFor({ name, kind, value, window, choices }) {
  const inputs = {
    text: () => element("textarea", { name, defaultValue: value, rows: Math.min(4, value.split("\n").length) }),
    picture: () => element("input", { name, type: "file" }),
    comp: () =>
      element("select", { name }, new Option("As saved", ""), ...choices.map((comp) => new Option(comp, comp))),
  };
  return element("label", {}, window ? `${name} (${window.width} × ${window.height})` : name, inputs[kind]());
}

/** Those that differ from the designer's, as [name, text or file]. */
function changedFields() {
  const inputs = [...fields.querySelectorAll("[name]"), ...options.querySelectorAll("[name]")];
  return inputs
    .filter((input) => input.value !== (input.defaultValue ?? ""))
    .map((input) => [input.name, input.files?.[0] ?? input.value]);
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function showCall(path, fileName, uploads) {
  const url = new URL(path, document.baseURI).href;
  const files = uploads.map(([name, file]) => `-F ${quoted(`${name}=@${JSON.stringify(file.name)}`)}`);
  const header = key.value === key.defaultValue ? [] : ['-H "x-api-key: $KEY"'];
  part("url").value = url;
  part("url-note").hidden = uploads.length === 0;
  part("curl").value = ["curl", ...header, ...files, quoted(url), "-o", quoted(fileName)].join(" ");
}

function showRemarks(lines, className) {
  part("warnings").replaceChildren(...lines.map((line) => element("li", { className }, line)));
}

function showPicture(blob, fileName, headers) {
  URL.revokeObjectURL(part("download").href);
  const href = URL.createObjectURL(blob);
  part("preview").replaceChildren(element("img", { src: href, alt: `${chooser.value}, filled in` }));
  Object.assign(part("download"), { href, download: fileName, hidden: false });
  const warnings = JSON.parse(headers.get("x-warnings"));
  const lines = warnings.map(({ layer, message }) => (layer === undefined ? message : `${layer}: ${message}`));
  const unlisted = Number(headers.get("x-warning-count")) - lines.length;
  showRemarks(unlisted > 0 ? [...lines, `And ${unlisted} more`] : lines, "warning");
}

/** Ends whatever was asked for before, and gives `work` a signal. A refusal is shown in place of the warnings. */
async function newest(work) {
  stopper.abort();
  stopper = new AbortController();
  const { signal } = stopper;
  const fetched = async (path, init) => {
    const response = await call(path, { ...init, signal });
    if (response.ok) return response;
    const { message, errors } = await response.json();
    throw new Error(message ?? errors.map((error) => error.message).join("; "));
  };
  try {
    await work(fetched);
  } catch (error) {
    if (signal.aborted) return;
    part("download").hidden = true;
    showRemarks([error.message], "failed");
  }
}

async function preview(fetched) {
  const changed = changedFields();
  const uploads = changed.filter(([, value]) => value instanceof File);
  const query = String(new URLSearchParams(changed.filter((field) => !uploads.includes(field))));
  const fileName = `${chooser.value}.${part("format").value}`;
  const path = `templates/${encodeURIComponent(fileName)}${query && `?${query}`}`;
  showCall(path, fileName, uploads);
  const body = new FormData();
  for (const [name, file] of uploads) body.append(name, file);
  const response = await fetched(path, uploads.length > 0 ? { method: "POST", body } : {});
  showPicture(await response.blob(), fileName, response.headers);
}

async function choose(fetched) {
  clearTimeout(timer);
  fields.replaceChildren();
  part("preview").replaceChildren();
  const { columns } = await (await fetched(`templates/${encodeURIComponent(chooser.value)}`)).json();
  fields.replaceChildren(...columns.map(fieldFor));
  await preview(fetched);
}

async function list() {
  const response = await call("templates");
  // A server without templates has no such route.
  section.hidden = response.status === 404;
  if (response.status === 403)
    showRemarks(["Enter one of the server's API keys below to see its templates."], "failed");
  if (!response.ok || chooser.length > 0) return;
  const templates = await response.json();
  chooser.replaceChildren(...templates.map(({ name }) => new Option(name, name)));
  if (templates.length > 0) await newest(choose);
  else showRemarks(["The folder has no templates."], "warning");
}

chooser.addEventListener("change", () => newest(choose));
for (const group of [fields, options])
  group.addEventListener("input", () => {
    clearTimeout(timer);
    if (chooser.value) timer = setTimeout(() => newest(preview), TYPING_PAUSE_MS);
  });
key.addEventListener("input", list);
await list();
