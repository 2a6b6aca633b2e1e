declare module "node-wav" {
  const nodeWav: { decode(file: ArrayBufferLike): { sampleRate: number; channelData: Float32Array[] } };
  export default nodeWav;
}
