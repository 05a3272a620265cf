// Requests to the local server. A fault arrives as a Refusal, whose problems are sentences for the user.

export class Refusal extends Error {
  constructor(problems) {
    super(problems[0]);
    this.problems = problems;
  }
}

export async function post(path, body) {
  let response;
  try {
    response = await fetch(`/api/${path}`, {
      method: "POST",
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
  } catch {
    throw new Refusal(["Wattworth does not answer. Is wattworth serve still running?"]);
  }
  if (response.ok) return response;
  const known = response.status === 422 && (await response.json()).problems;
  throw new Refusal(known || ["Something went wrong in Wattworth. The window of wattworth serve says what."]);
}

export const ask = async (path, body) => (await post(path, body)).json();

// Several files become one folder, as twenty years of a station's zips do.
export async function upload(files, mostBytes) {
  const group = files.length > 1 ? `${files.length}-files-${Date.now().toString(36)}` : "";
  let name;
  for (const file of files) {
    if (file.size > mostBytes) throw new Refusal([`${file.name} is over the limit of ${mostBytes / 1e6} MB. Zip it.`]);
    ({ name } = await ask(`upload?${new URLSearchParams({ name: file.name, group })}`, file));
  }
  return name;
}
