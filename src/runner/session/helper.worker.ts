import { type HelperOrder, help } from '../helpers.ts';

self.onmessage = ({ data }: MessageEvent<HelperOrder>) => help(data).catch(reportError);
