// The worker's entry. It holds no code that a target could share: Safari would run it again for each
// chunk that imported it.

import type { Request } from '../protocol.ts';

const loading = import('./requests.ts');

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  loading.then(({ take }) => take(data)).catch(reportError);
});
