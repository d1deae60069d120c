using System.Diagnostics;
using System.Runtime.CompilerServices;
using BayesTucker.Datasets;

namespace BayesTucker.Mpi;

/// <summary>
/// The ranks of an MPI job. Before every exchange they hold a roll call, in which each says what it has come for.
/// A rank that has failed, or is leaving, says so there, and the others throw instead of waiting for it for ever.
/// </summary>
internal sealed class MpiTeam(OpenMpi mpi) : Team
{
    /// <summary>What a rank has come for. A sum is known by its length.</summary>
    private const int ForMax = -1, ForCounts = -2, ForItems = -3, ForEnd = -4, ForLeaving = -5, ForFailure = -6;

    /// <summary>A rank that has waited this long, which is as long as a sleep takes, sleeps between looks.</summary>
    private static readonly TimeSpan Spin = TimeSpan.FromMilliseconds(1);

    /// <summary>How long a rank waits once it is told to end. Open MPI kills it after a second.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(200);

    private readonly double[] _roll = GC.AllocateArray<double>(5, pinned: true);

    /// <summary>The last exception that every rank knows of.</summary>
    private Exception? _known;

    public override int Member => mpi.Rank;

    public override int Size => mpi.Size;

    public override int Neighbours => mpi.LocalSize;

    /// <summary>Signals that the whole job is ending, perhaps because a rank has died. No rank then waits for long.</summary>
    public CancellationToken Ending { get; init; }

    /// <summary>True once a roll call was given up, after which MPI cannot be used.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>The sums so far, their bytes, and the bytes that this rank has sent to others outside them.</summary>
    public (long Sums, long Summed, long Sent) Traffic { get; private set; }

    /// <summary>An all-reduce need not round alike on every rank, so one rank's sums are sent to all.</summary>
    public override void Sum(Span<double> values)
    {
        Meet(values.Length);
        mpi.Reduce(values);
        mpi.Broadcast(values, from: 0);
        Traffic = (Traffic.Sums + 1, Traffic.Summed + ((long)sizeof(double) * values.Length), Traffic.Sent);
    }

    public override double Max(double value) => Meet(ForMax, value);

    public override T[] Exchange<T>(T[] items, int[] counts)
    {
        int[] ones = [.. Enumerable.Repeat(1, Size)], arriving = new int[Size];
        Meet(ForCounts);
        mpi.Exchange(counts, ones, arriving, ones);
        var received = arriving.Sum(count => (long)count) <= Array.MaxLength
            ? GC.AllocateUninitializedArray<T>(arriving.Sum())
            : throw new InsufficientMemoryException("One rank's share of the entries is too long for an array. Use more ranks.");
        Meet(ForItems);
        mpi.Exchange(items, counts, received, arriving);
        Traffic = Traffic with { Sent = Traffic.Sent + ((long)Unsafe.SizeOf<T>() * (items.Length - counts[Member])) };
        return received;
    }

    public override void Together(Action work)
    {
        try
        {
            work();
            Meet(ForEnd);
        }
        catch (Exception error) when (error != _known && !IsBroken)
        {
            var roll = Call(ForFailure, 0);
            if (roll.Leaver is null && roll.Failed is { } first)
            {
                _ = Tell(first, first == Member ? Failure.Pack(error) : []);
            }

            _known = error;
            throw;
        }
    }

    /// <summary>Answers roll calls until every rank is leaving, and then ends MPI.</summary>
    public void Leave()
    {
        try
        {
            while (!IsBroken && !Call(ForLeaving, 0).IsAgreed)
            {
            }
        }
        catch (OperationCanceledException) when (IsBroken)
        {
            // The launcher ends the other ranks.
        }

        if (!IsBroken)
        {
            mpi.End();
        }
    }

    /// <summary>The largest of the ranks' values if all have come for the same thing. Otherwise it throws on all.</summary>
    private double Meet(int purpose, double value = 0)
    {
        var roll = Call(purpose, value);
        return roll.IsAgreed ? roll.Largest : throw (_known = roll switch
        {
            { Leaver: { } rank } => new InvalidOperationException($"Rank {rank} has left while the others still need it."),
            { Failed: { } rank } => Failure.Unpack(Tell(rank, []), rank),
            _ => new InvalidOperationException("The ranks are out of step. All must make the same calls with the same options."),
        });
    }

    private (bool IsAgreed, int? Failed, int? Leaver, double Largest) Call(int purpose, double value)
    {
        ObjectDisposedException.ThrowIf(IsBroken, this);
        int mark = Size - Member;
        ReadOnlySpan<double> answer =
            [purpose, -purpose, purpose == ForFailure ? mark : 0, purpose == ForLeaving ? mark : 0, value];
        answer.CopyTo(_roll);
        Wait(mpi.BeginMax(_roll));
        return (_roll[0] == -_roll[1], Lowest(_roll[2]), Lowest(_roll[3]), _roll[4]);

        int? Lowest(double largestMark) => largestMark > 0 ? Size - (int)largestMark : null;
    }

    private void Wait(nint request)
    {
        for (long start = Stopwatch.GetTimestamp(); !mpi.IsDone(request);)
        {
            var waited = Stopwatch.GetElapsedTime(start);
            if (Ending.IsCancellationRequested && waited > Grace)
            {
                IsBroken = true;
                throw new OperationCanceledException(Ending);
            }

            Thread.Sleep(waited < Spin ? 0 : 1);
        }
    }

    private byte[] Tell(int from, byte[] bytes)
    {
        int[] length = [bytes.Length];
        mpi.Broadcast<int>(length, from);
        bytes = from == Member ? bytes : new byte[length[0]];
        mpi.Broadcast<byte>(bytes, from);
        return bytes;
    }
}
