using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Skerry.Kernels;

/// <summary>
/// A parallel for loop whose threads spin for a moment between loops. A merge search runs thousands of loops of some tens of
/// microseconds each, less than <see cref="Parallel"/> takes to wake a thread.
/// </summary>
internal sealed class WorkerPool(int threads) : IDisposable
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 4_000;

    private readonly object gate = new();
    private volatile Loop? current;
    private volatile bool disposed;
    private int started = 1;

    public int Threads { get; } = threads;

    /// <summary>
    /// Runs body(0) to body(count - 1) in any order, on the caller's thread and the pool's. The first exception is thrown here.
    /// </summary>
    public void For(int count, Action<int> body)
    {
        var loop = new Loop(count, body);
        if (Threads > 1 && count > 1)
        {
            lock (gate)
            {
                for (; started < Math.Min(Threads, count); started++)
                {
                    new Thread(Serve) { IsBackground = true, Name = "skerry worker" }.Start();
                }

                current = loop;
                Monitor.PulseAll(gate);
            }
        }

        loop.Work();
        loop.Wait();
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private static void SpinWhile<TState>(TState state, Func<TState, bool> waiting)
    {
        for (var until = Stopwatch.GetTimestamp() + SpinTicks; waiting(state) && Stopwatch.GetTimestamp() < until;)
        {
            Thread.SpinWait(4);
        }
    }

    private void Serve()
    {
        for (Loop? last = null; !disposed; last?.Work())
        {
            SpinWhile((Pool: this, Last: last), static state => state.Pool.current == state.Last);
            if (current == last)
            {
                lock (gate)
                {
                    while (current == last && !disposed)
                    {
                        Monitor.Wait(gate);
                    }
                }
            }

            last = current;
        }
    }

    private sealed class Loop(int count, Action<int> body)
    {
        private int claimed;
        private int finished;
        private volatile bool callerSleeps;
        private volatile ExceptionDispatchInfo? failure;

        private bool IsRunning => Volatile.Read(ref finished) < count;

        public void Work()
        {
            var done = 0;
            for (int index; (index = Interlocked.Increment(ref claimed) - 1) < count; done++)
            {
                try
                {
                    if (failure is null)
                    {
                        body(index);
                    }
                }
                catch (Exception exception)
                {
                    failure ??= ExceptionDispatchInfo.Capture(exception);
                }
            }

            if (done > 0 && Interlocked.Add(ref finished, done) == count && callerSleeps)
            {
                lock (body)
                {
                    Monitor.PulseAll(body);
                }
            }
        }

        public void Wait()
        {
            SpinWhile(this, static loop => loop.IsRunning);
            if (IsRunning)
            {
                lock (body)
                {
                    callerSleeps = true;
                    Interlocked.MemoryBarrier();
                    while (IsRunning)
                    {
                        Monitor.Wait(body);
                    }
                }
            }

            failure?.Throw();
        }
    }
}
