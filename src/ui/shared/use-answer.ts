import { useEffect, useState } from 'preact/hooks';
/** The answer to the latest question. One that arrives for an earlier question is dropped. */
export function useAnswer<Answer>(ask: () => Promise<Answer>, question: unknown[]): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useEffect(() => {
    let current = true;
    ask().then((result) => current && setAnswer(result));
    return () => {
      current = false;
    };
  }, question);
  return answer;
}
