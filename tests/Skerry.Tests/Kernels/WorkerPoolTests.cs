using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

public class WorkerPoolTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Every_index_runs_once_in_each_of_many_loops(int threads)
    {
        using var pool = new WorkerPool(threads);
        for (var loop = 0; loop < 1000; loop++)
        {
            var runs = new int[loop % 17];
            pool.For(runs.Length, i => Interlocked.Increment(ref runs[i]));
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void All_threads_work_at_once_also_after_they_have_slept_and_end_with_the_pool()
    {
        var threads = new Thread[3];
        using (var pool = new WorkerPool(3))
        {
            using var meeting = new Barrier(3);
            for (var round = 0; round < 2; round++)
            {
                pool.For(3, i =>
                {
                    threads[i] = Thread.CurrentThread;
                    Assert.True(meeting.SignalAndWait(Patience));
                });
                Thread.Sleep(20);
            }
        }

        Assert.Contains(Thread.CurrentThread, threads);
        Assert.All(threads.Except([Thread.CurrentThread]), thread => Assert.True(thread.Join(Patience)));
    }

    [Fact]
    public void A_failure_is_thrown_to_the_caller_once_all_work_has_stopped_and_the_pool_goes_on()
    {
        using var pool = new WorkerPool(3);
        var running = 0;
        Assert.Throws<FormatException>(() => pool.For(1000, i =>
        {
            Interlocked.Increment(ref running);
            Thread.Sleep(1);
            Interlocked.Decrement(ref running);
            if (i == 5)
            {
                throw new FormatException();
            }
        }));
        Assert.Equal(0, running);
        pool.For(10, _ => Interlocked.Increment(ref running));
        Assert.Equal(10, running);
    }

    [Fact]
    public void Loops_can_be_nested()
    {
        using var pool = new WorkerPool(3);
        var sum = 0;
        pool.For(20, i => pool.For(30, j => Interlocked.Add(ref sum, i * j)));
        Assert.Equal(190 * 435, sum);
    }
}
