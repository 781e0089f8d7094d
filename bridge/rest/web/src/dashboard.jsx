import './styles/theme.css';
import './styles/controls.css';
import './styles/panels.css';

import { render } from 'preact';
import { followPlant } from './link/plant.js';
import { followPlace } from './place.js';
import { App } from './shell/app.jsx';

const root = document.createElement('div');
document.body.replaceChildren(root);
const draw = () => render(<App />, root);

followPlant(draw);
followPlace(draw);
draw();
