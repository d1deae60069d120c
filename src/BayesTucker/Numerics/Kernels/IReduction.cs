using System.Numerics;

namespace BayesTucker.Kernels;

/// <summary>A way to reduce many numbers to one, as a type argument: each gives a term, and the terms are merged.</summary>
internal interface IReduction
{
    /// <summary>The term that changes nothing.</summary>
    static abstract double Seed { get; }

    static abstract double Term(double x, double centre);

    static abstract Vector<double> Term(Vector<double> x, Vector<double> centres);

    static abstract double Merge(double a, double b);

    static abstract Vector<double> Merge(Vector<double> a, Vector<double> b);
}

internal readonly struct Total : IReduction
{
    public static double Seed => 0;

    public static double Term(double x, double centre) => x;

    public static Vector<double> Term(Vector<double> x, Vector<double> centres) => x;

    public static double Merge(double a, double b) => a + b;

    public static Vector<double> Merge(Vector<double> a, Vector<double> b) => a + b;
}

internal readonly struct SquaredDeviation : IReduction
{
    public static double Seed => 0;

    public static double Term(double x, double centre) => (x - centre) * (x - centre);

    public static Vector<double> Term(Vector<double> x, Vector<double> centres) => (x - centres) * (x - centres);

    public static double Merge(double a, double b) => a + b;

    public static Vector<double> Merge(Vector<double> a, Vector<double> b) => a + b;
}

internal readonly struct Least : IReduction
{
    public static double Seed => double.PositiveInfinity;

    public static double Term(double x, double centre) => x;

    public static Vector<double> Term(Vector<double> x, Vector<double> centres) => x;

    public static double Merge(double a, double b) => double.MinNative(a, b);

    public static Vector<double> Merge(Vector<double> a, Vector<double> b) => Vector.MinNative(a, b);
}

internal readonly struct Greatest : IReduction
{
    public static double Seed => double.NegativeInfinity;

    public static double Term(double x, double centre) => x;

    public static Vector<double> Term(Vector<double> x, Vector<double> centres) => x;

    public static double Merge(double a, double b) => double.MaxNative(a, b);

    public static Vector<double> Merge(Vector<double> a, Vector<double> b) => Vector.MaxNative(a, b);
}
