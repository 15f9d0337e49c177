using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>
/// A small fixed job for one kernel, whose numbers must come out the same on every back end. Every implementation is found and
/// run by <c>skerry devices --self-test</c> and by the tests of each lane width, OpenCL and PTX. Keep it to some thousands of
/// operations a worker, since one of those back ends is an interpreter, and reach every branch of the kernel.
/// </summary>
internal interface IKernelCheck
{
    string Name { get; }

    /// <summary>The largest difference that rounding explains: relative above 1, and absolute below.</summary>
    double Tolerance => SelfTest.Tolerance;

    double[] Run(Backend backend);
}
