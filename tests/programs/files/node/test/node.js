// Run by scenarios/node.sh. Each line shows one thing that Node needs of a kernel.
const { execFileSync, fork } = require('child_process');
const crypto = require('crypto');
const { once } = require('events');
const fs = require('fs/promises');
const http = require('http');
const { promisify } = require('util');
const { Worker } = require('worker_threads');
const zlib = require('zlib');

async function main() {
    let sum = 0;
    for (let i = 0; i < 5e6; i++) sum = (sum + i * 7) % 1000003;
    console.log('compiled:', sum);

    const key = await promisify(crypto.pbkdf2)('word', 'salt', 1000, 8, 'sha256');
    await fs.writeFile('/tmp/key', await promisify(zlib.gzip)(key));
    console.log('pool:', zlib.gunzipSync(await fs.readFile('/tmp/key')).equals(key));

    const shared = new Int32Array(new SharedArrayBuffer(4));
    const code = `const { workerData } = require('worker_threads');
                  for (let i = 0; i < 1000; i++) Atomics.add(workerData, 0, 1);`;
    await Promise.all([1, 2].map(() =>
        once(new Worker(code, { eval: true, workerData: shared }), 'exit')));
    console.log('workers:', shared[0]);

    console.log('child:', execFileSync('sh', ['-c', 'tr a-z A-Z'], { input: 'text' }).toString());
    console.log('fork:', (await once(fork(__filename, ['child']), 'message'))[0]);

    const server = http.createServer((request, response) => response.end(request.url));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const [reply] = await once(http.get(`http://127.0.0.1:${server.address().port}/path`,
                                        { agent: false }), 'response');
    console.log('http:', (await once(reply, 'data')).toString());
    server.close();
}

if (process.argv[2] === 'child') process.send('message', () => process.disconnect());
else main();
