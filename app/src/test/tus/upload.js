// Uploads a file by tus. Its first request stalls halfway, until standard input is closed.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { Upload } from 'tus-js-client'

const [endpoint, file] = process.argv.slice(2)
const bytes = readFileSync(file)

async function* stalling() {
  const step = 1 << 16
  for (let at = 0; at < bytes.length / 2; at += step) yield bytes.subarray(at, at + step)
  console.log('halfway')
  await once(process.stdin.resume(), 'end')
}

const slice = async (start) => ({
  value: start > 0 ? bytes.subarray(start) : Readable.from(stalling(), { objectMode: false }),
  done: false,
})

new Upload(bytes, {
  endpoint,
  fileReader: {
    openFile: async () => ({
      size: bytes.length,
      close() {},
      async slice(start) {
        const part = await slice(start)
        part.value.size = bytes.length - start
        return part
      },
    }),
  },
  retryDelays: Array(120).fill(500),
  onAfterResponse(request, response) {
    if (request.getMethod() === 'HEAD') console.log(`resumed at ${response.getHeader('Upload-Offset')}`)
  },
  onSuccess: () => console.log('done'),
  onError(error) {
    console.log(error.message)
    process.exit(1)
  },
}).start()
