using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

public class WorkersTests
{
    [Fact]
    public void Each_item_runs_once_and_a_worker_runs_one_at_a_time()
    {
        using var workers = new Workers(4);
        for (int round = 0; round < 2000; round++)
        {
            int items = round % 11;
            var (runs, busy) = (new int[items], new int[Math.Min(4, items)]);
            workers.For(items, (item, worker) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref busy[worker]));
                Interlocked.Increment(ref runs[item]);
                Thread.SpinWait(20);
                Interlocked.Decrement(ref busy[worker]);
            });
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void Blocked_workers_wake_and_a_nested_call_stays_on_its_worker()
    {
        using var workers = new Workers(3);
        using var together = new Barrier(3);
        for (int round = 0; round < 3; round++)
        {
            workers.For(3, (_, outer) =>
            {
                together.SignalAndWait(TimeSpan.FromSeconds(30)).Should().BeTrue();
                workers.For(4, (_, inner) => inner.Should().Be(outer));
                Thread.Sleep(10 * outer);
            });
            Thread.Sleep(20);
        }
    }

    [Fact]
    public void An_exception_arrives_unwrapped_and_the_workers_carry_on()
    {
        using var workers = new Workers(3);
        var failing = () => workers.For(50, (_, _) => throw new OperationCanceledException());
        failing.Should().ThrowExactly<OperationCanceledException>();
        int sum = 0;
        workers.For(50, (item, _) => Interlocked.Add(ref sum, item));
        sum.Should().Be(50 * 49 / 2);
    }
}
