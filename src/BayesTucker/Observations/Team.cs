namespace BayesTucker.Observations;

/// <summary>The processes that share one fit's data. Each runs the same loop, and they meet only to add up sums.</summary>
internal class Team
{
    /// <summary>One process that holds everything.</summary>
    public static Team Alone { get; } = new();

    /// <summary>This member's number, from 0.</summary>
    public virtual int Member => 0;

    /// <summary>The number of members.</summary>
    public virtual int Size => 1;

    /// <summary>The number of members that share this machine's memory, this one included.</summary>
    public virtual int Neighbours => 1;

    /// <summary>Sends the next <c>counts[m]</c> items to each member m, and returns what arrives, in the senders' order.</summary>
    public virtual T[] Exchange<T>(T[] items, int[] counts)
        where T : unmanaged => items;

    /// <summary>Replaces each number by its sum over the team. Every member gets the same bits.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>The largest of the members' values.</summary>
    public virtual double Max(double value) => value;

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }
}
