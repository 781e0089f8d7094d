/** The way back to the dashboard, and the choice of the device.
 * @param {{devices: Device[], chosen?: string, message?: string}} props */
export const Bar = ({ devices, chosen, message }) => (
  <>
    <a href="./">
      <img src="assets/icon.svg" alt="" /> Dashboard
    </a>
    {message && <p role="alert">{message}</p>}
    {chosen && (
      <form>
        <label>
          Commands of{' '}
          <select name="device">
            {devices.map(({ id }) => (
              <option selected={id === chosen}>{id}</option>
            ))}
          </select>
        </label>
        <button>Show</button>
      </form>
    )}
  </>
);
