using BayesTucker.Datasets;

namespace BayesTucker.Mpi.Tests;

/// <summary>A team of threads, so that the sharing of a fit is tested widely and without MPI.</summary>
internal sealed class ThreadTeam(int member, object[] table, Barrier barrier, CancellationToken failed) : Team
{
    public override int Member => member;

    public override int Size => table.Length;

    public static T[] Run<T>(int size, Func<Team, T> work)
    {
        using var barrier = new Barrier(size);
        using var failed = new CancellationTokenSource();
        object[] table = new object[size];
        Task<T>[] members = [.. Enumerable.Range(0, size).Select(m => Task.Factory.StartNew(
            () => Play(m), failed.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        return Task.WhenAll(members).GetAwaiter().GetResult();

        T Play(int m)
        {
            try
            {
                return work(new ThreadTeam(m, table, barrier, failed.Token));
            }
            catch
            {
                failed.Cancel();
                throw;
            }
        }
    }

    public override void Sum(Span<double> values)
    {
        double[][] all = Gather(values.ToArray());
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = 0;
            foreach (double[] part in all)
            {
                values[i] += part[i];
            }
        }
    }

    public override double Max(double value) => Gather(value).Max();

    public override T[] Exchange<T>(T[] items, int[] counts) =>
        [.. Gather((items, counts)).SelectMany(from => from.items.Skip(from.counts[..member].Sum()).Take(from.counts[member]))];

    private T[] Gather<T>(T own)
    {
        table[member] = own;
        barrier.SignalAndWait(failed);
        T[] all = [.. table.Cast<T>()];
        barrier.SignalAndWait(failed);
        return all;
    }
}
