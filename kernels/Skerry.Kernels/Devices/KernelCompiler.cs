using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Frontend;
using ILGPU.IR;
using ILGPU.Runtime;

namespace Skerry.Kernels;

/// <summary>From a kernel's IL to PTX or OpenCL C. It needs no device, so tests see exactly the code that a GPU would be given.</summary>
internal static class KernelCompiler
{
    public static CompiledKernel Compile<TKernel>(ILGPU.Backends.Backend target, int largestGroup)
        where TKernel : unmanaged, IKernel
    {
        var entry = EntryPointDescription.FromExplicitlyGroupedKernel(
            typeof(DeviceEntry).GetMethod(nameof(DeviceEntry.Run))!.MakeGenericMethod(typeof(TKernel)));
        var compiled = target.Compile(Translate(target.Context, entry), entry, new KernelSpecialization(largestGroup, null));
        if (compiled is PTXCompiledKernel ptx)
        {
            // ILGPU promises the driver that a branch is uniform when its condition comes from constants, even if threads chose
            // among those constants differently. A broken promise is undefined; the driver finds uniform branches by itself.
            Text(ptx) = ptx.PTXAssembly.Replace("bra.uni", "bra", StringComparison.Ordinal)
                .Replace("brx.idx.uni", "brx.idx", StringComparison.Ordinal);
        }

        return compiled;
    }

    /// <summary>ILGPU's front end, with the inlining decided here: a NoInlining hint is meant for the CPU's compiler alone.</summary>
    private static Method Translate(Context context, EntryPointDescription entry)
    {
        using var phase = context.BeginCodeGeneration();
        CodeGenerationResult result;
        using (var frontEnd = phase.BeginFrontendCodeGeneration())
        {
            result = frontEnd.GenerateCode(entry.MethodSource);
        }

        if (phase.IsFaulted)
        {
            throw phase.LastException!;
        }

        foreach (var method in phase.IRContext.Methods.Where(method => method.HasSource && method.HasImplementation))
        {
            if (method.Source.IsDefined(typeof(SubroutineAttribute), inherit: false))
            {
                method.RemoveFlags(MethodFlags.Inline);
            }
            else
            {
                method.AddFlags(MethodFlags.Inline);
            }
        }

        phase.Optimize();
        return result.Result!;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = $"<{nameof(PTXCompiledKernel.PTXAssembly)}>k__BackingField")]
    private static extern ref string Text(PTXCompiledKernel kernel);
}
