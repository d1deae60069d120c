using System.Text;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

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

    /// <summary>Sends the next <c>counts[m]</c> items to each member m, and returns what arrives, by sender.</summary>
    public virtual T[] Exchange<T>(T[] items, int[] counts)
        where T : unmanaged => items;

    /// <summary>Replaces each number by its sum over the team. Every member gets the same bits.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>The largest of the members' values.</summary>
    public virtual double Max(double value) => value;

    /// <summary>Runs work that every member runs. It ends on all or throws on all, so none is left waiting.</summary>
    public virtual void Together(Action work) => work();

    /// <inheritdoc cref="Together(Action)"/>
    public T Together<T>(Func<T> work)
    {
        T? result = default;
        Together(() => { result = work(); });
        return result!;
    }

    /// <summary>One member's items, on every member.</summary>
    public T[] Broadcast<T>(T[] items, int from = 0)
        where T : unmanaged
    {
        items = Member == from ? items : [];
        return Exchange([.. Enumerable.Repeat(items, Size).SelectMany(copy => copy)], [.. Enumerable.Repeat(items.Length, Size)]);
    }

    /// <summary>The first member's text, on every member.</summary>
    public string Broadcast(string text) => Encoding.UTF8.GetString(Broadcast(Encoding.UTF8.GetBytes(text)));

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    /// <summary>Sums a matrix over the team in place, and returns it.</summary>
    public MatrixView Summed(MatrixView matrix)
    {
        Sum(matrix.Span);
        return matrix;
    }

    /// <summary>Sums a tensor over the team in place, and returns it.</summary>
    public TensorView Summed(TensorView tensor)
    {
        Sum(tensor.Span);
        return tensor;
    }
}
