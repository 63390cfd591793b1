// The WEA display. An alert covers everything else until it is acknowledged (RQMT-0210, RQMT-0430).

import './styles/base.css';
import './styles/map.css';
import './styles/display.css';
import { useState } from 'preact/hooks';
import { MINUTE, wallClock } from '../../station/time/wall-clock.js';
import type { Display } from '../routes/wea.js';
import { CurrentAlert, PastAlert } from './display/alert.js';
import { LookControls, useLook } from './display/look.js';
import { Options } from './display/options.js';
import { ownLanguageFirst } from './display/order.js';
import { type Screen, ScreenContext, useScreen } from './display/screen.js';
import { api, statusOf } from './shared/api.js';
import { Button } from './shared/controls.js';
import { usePoll } from './shared/hooks.js';
import { mount } from './shared/mount.js';
import { act, signIn } from './shared/sign-in.js';
import { WORDS } from './shared/words.js';

const POLL_MS = 400;
const TABS = ['alerts', 'options'] as const;

function Idle() {
  const { display, language, words, change } = useScreen();
  const { languages } = display.settings;
  return (
    <div class="idle">
      <time>{wallClock(display.time, display.timeZone, MINUTE, `${language}-US`)}</time>
      {display.deferredCount ? (
        <Button class="primary" onPress={() => change('POST', 'wea/interact')}>
          {words.deferred(display.deferredCount)}
        </Button>
      ) : (
        <>
          <h2>{words.none}</h2>
          <p>{display.settings.doNotDisturb ? words.isDeferring : words.listening}</p>
        </>
      )}
      {/* The receiver discards Spanish until it is asked for (RQMT-0540), whatever language a screen is in. */}
      {language === 'es' && !languages.includes('es') && (
        <div class="offer">
          <p>{words.spanishIsOff}</p>
          <Button onPress={() => change('PATCH', 'wea/settings', { languages: [...languages, 'es'] })}>
            {words.spanish}
          </Button>
        </div>
      )}
    </div>
  );
}

function History() {
  const { display, language, words } = useScreen();
  return (
    <>
      <h2>{words.history}</h2>
      {display.history.length ? (
        <ul class="history">
          {ownLanguageFirst(display.history, language).map((alert) => (
            <PastAlert key={alert.id} alert={alert} />
          ))}
        </ul>
      ) : (
        <p class="empty">{words.emptyHistory}</p>
      )}
    </>
  );
}

function Content({ isConnected }: { isConnected: boolean }) {
  const { display, language, words } = useScreen();
  const [tab, setTab] = useState<(typeof TABS)[number]>('alerts');
  const waiting = display.unacknowledged.flatMap((id) => display.history.find((each) => each.id === id) ?? []);
  const [alert] = ownLanguageFirst(waiting, language);
  if (alert) return <CurrentAlert key={alert.id} alert={alert} />;
  return (
    <div class="rest">
      <nav>
        {TABS.map((name) => (
          <Button key={name} aria-pressed={tab === name} onPress={() => setTab(name)}>
            {words[name]}
          </Button>
        ))}
      </nav>
      {/* With no connection, it is not known that there are no alerts. */}
      {tab === 'alerts' && isConnected && <Idle />}
      <div class="panel">{tab === 'options' ? <Options /> : <History />}</div>
    </div>
  );
}

function WeaDisplay() {
  const [look, changeLook] = useLook();
  const { value: display, error, refresh } = usePoll(() => api<Display>('GET', 'wea'), POLL_MS);
  const { language } = look;
  const words = WORDS[language];
  const change: Screen['change'] = (method, path, body) => void act(() => api(method, path, body), words).then(refresh);
  const failures: Record<number, string> = { 401: words.mustSignIn, 404: words.noReceiver };
  const warning = error ? (failures[statusOf(error)] ?? words.lost) : display?.inputLost && words.inputLost;
  return (
    <>
      <header>
        <img src="/assets/icon.svg" alt="" />
        <h1>{words.title}</h1>
        <LookControls look={look} change={changeLook} />
      </header>
      {warning && (
        <div class="banner" role="alert">
          {warning}
          {statusOf(error) === 401 && <Button onPress={() => signIn(words).then(refresh)}>{words.signIn}</Button>}
        </div>
      )}
      <main>
        {display && (
          <ScreenContext.Provider value={{ display, language, words, change }}>
            <Content isConnected={!error} />
          </ScreenContext.Provider>
        )}
      </main>
    </>
  );
}

// RQMT-0240: no copying, and no browser menu to forward it with. The password field is exempt.
for (const name of ['copy', 'cut', 'contextmenu', 'dragstart', 'selectstart']) {
  document.addEventListener(name, (event) => event.target instanceof HTMLInputElement || event.preventDefault());
}
mount(<WeaDisplay />);
