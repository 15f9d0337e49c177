using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>Writes the code that devices are given, which needs no device.</summary>
internal static class KernelSources
{
    /// <summary>Writes NAME.ptx and NAME.cl for each kernel that the checks launch, and gives each name as it is done.</summary>
    /// <remarks>The OpenCL is the form for a device without shuffles, which any compiler takes.</remarks>
    public static IEnumerable<string> Write(string folder, IEnumerable<IKernelCheck> checks, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        foreach (var kernel in KernelSurvey.KernelsOf(checks))
        {
            cancellation.ThrowIfCancellationRequested();
            var name = KernelCompiler.NameOf(kernel);
            File.WriteAllText(Path.Combine(folder, $"{name}.ptx"), KernelCompiler.Ptx(kernel));
            File.WriteAllText(Path.Combine(folder, $"{name}.cl"), KernelCompiler.OpenCL(kernel, shuffles: false));
            yield return name;
        }
    }
}
