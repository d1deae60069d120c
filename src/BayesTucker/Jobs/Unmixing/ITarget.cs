using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>A tensor that a PARAFAC model can be fitted to.</summary>
internal interface ITarget
{
    /// <summary>The sum of squares.</summary>
    double Energy { get; }

    /// <summary>The equations of one mode, in scratch. A sweep asks for them in order, from mode 0.</summary>
    NormalEquations Equations(int mode, MatrixView[] loadings);
}
