// The pages' shells. Their scripts build the rest.

const page = (name: string, title: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<link rel="icon" href="/assets/icon.svg">
<link rel="stylesheet" href="/assets/${name}.css">
<script type="module" src="/assets/${name}.js"></script>
</head>
<body>
<noscript><p class="banner">This page needs JavaScript. Turn it on for this address.</p></noscript>
<div id="toasts" role="status"></div>
</body>
</html>
`;

export const CONSOLE_PAGE = page('console', 'Tocsin');
export const DISPLAY_PAGE = page('display', 'Emergency alerts');

export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="8" fill="#c62828"/>
<path fill="#fff" d="M16 5.5c-1 0-1.7.7-1.7 1.6-3 .8-4.8 3.2-4.8 6.6 0 4.3-1 5.6-2.5 7.1v1.2h18v-1.2c-1.5-1.5-2.5-2.8-2.5-7.1 0-3.4-1.8-5.8-4.8-6.6 0-.9-.7-1.6-1.7-1.6zM13 23.5a3 3 0 0 0 6 0z"/>
</svg>
`;
