// The headertap package replaces this file in the copies that it prepares for tests.
export default null;
