declare module '#built-in' {
  const builtIn: import('./built-in-rules.ts').BuiltInRules | null;
  export default builtIn;
}
