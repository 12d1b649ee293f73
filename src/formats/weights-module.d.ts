declare module '*.weights?raw' {
  const text: string;
  export default text;
}
