// The document has an example for each harmless command. For the others, Swagger UI would make one
// up that acts as it stands, and even fill in the confirmation.

/** @typedef {{enum?: string[], description?: string, const?: string}} Property */
/** @typedef {{example?: object, schema: {required: string[], properties: Record<string, Property>}}} Body */

/** The bridge refuses an argument that it does not know. */
const GUARD = { 'To run the command, delete this line': true };

/** @param {Property} property */
const placeholderOf = (property) =>
  `<${property.const ? 'the id of the device' : (property.enum?.join(' | ') ?? property.description)}>`;

/** @param {{paths: Record<string, any>}} openapi */
export function withGuardedExamples(openapi) {
  for (const [path, item] of Object.entries(openapi.paths)) {
    /** @type {Body | undefined} */
    const body = item.post?.requestBody?.content['application/json'];
    if (!body || body.example || !path.includes('/commands/')) continue;
    const { required, properties } = body.schema;
    const wanted = required.map((name) => [name, placeholderOf(properties[name])]);
    body.example = { ...GUARD, ...Object.fromEntries(wanted) };
  }
  return openapi;
}
