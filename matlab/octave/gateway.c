/* Stands in for calllib under GNU Octave, which has none: [result, values] = gateway(name, parameters, values).
 * The arguments are those of zetatrap.internal.dispatch, already converted. A handle is a uint64, or [] for NULL. */
#include "interrupt.h" /* first, since it asks the system's headers for POSIX */

#include <mex.h>
#include <stdio.h>
#include <string.h>
#include <zetatrap.h>

enum { MAX_ARGUMENTS = 16, MAX_NAME = 64 };

static int has_role(const mxArray *parameters, size_t k, const char *role) {
    char text[8];
    return mxGetString(mxGetCell(parameters, (mwIndex)k), text, sizeof text) == 0 && strcmp(text, role) == 0;
}

static mxArray *end_call(int32_t status) {
    stop_watch();
    return mxCreateDoubleScalar(status);
}

/* The function's result, or NULL if there is no such function. */
static mxArray *dispatch(const char *name, size_t count, void **data) {
#define IF_NAMED(function, arguments) if (strcmp(name, #function) == 0 && count == arguments)
#define STATUS(function, arguments, list) IF_NAMED(function, arguments) return start_watch(), end_call(function list);
#define TEXT(function, arguments, list) IF_NAMED(function, arguments) return mxCreateString(function list);
#define NONE(function, arguments, list) IF_NAMED(function, arguments) return function list, mxCreateDoubleScalar(0);
#include "calls.inc"
    return NULL;
}

/* Frees the handles that a call has made, and marks it as cancelled. The parameters' second column has their types. */
static void take_back_handles(const mxArray *parameters, size_t count, void **data, mxArray *status) {
    for (size_t k = 0; k < count; k++) {
        char type[MAX_NAME], destroy[MAX_NAME + sizeof "_destroy"];
        if (!has_role(parameters, k, "new") || mxGetString(mxGetCell(parameters, (mwIndex)(count + k)), type, sizeof type))
            continue;
        snprintf(destroy, sizeof destroy, "%s_destroy", type);
        dispatch(destroy, 1, &data[k]);
        *mxGetPr(status) = ZT_ERROR_CANCELLED;
    }
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    char name[MAX_NAME];
    void *data[MAX_ARGUMENTS], *none = NULL;
    if (nlhs != 2 || nrhs != 3 || mxGetString(prhs[0], name, sizeof name) || !mxIsCell(prhs[1]) || !mxIsCell(prhs[2]) ||
        mxGetNumberOfElements(prhs[2]) != mxGetM(prhs[1]) || mxGetM(prhs[1]) > MAX_ARGUMENTS)
        mexErrMsgIdAndTxt("zetatrap:internal", "the gateway serves zetatrap.internal.dispatch alone");
    /* Handles may outlive `clear all`, so their library must too. */
    if (!mexIsLocked()) mexLock();

    const size_t count = mxGetM(prhs[1]);
    plhs[1] = mxCreateCellMatrix(1, (mwSize)count);
    for (size_t k = 0; k < count; k++) {
        const mxArray *value = mxGetCell(prhs[2], (mwIndex)k);
        const int is_new = has_role(prhs[1], k, "new");
        if (is_new || has_role(prhs[1], k, "out")) {
            mxArray *output = mxCreateNumericMatrix(is_new ? 1 : (mwSize)mxGetNumberOfElements(value), 1,
                                                    is_new ? mxUINT64_CLASS : mxGetClassID(value), mxREAL);
            mxSetCell(plhs[1], (mwIndex)k, output);
            value = output;
        }
        data[k] = mxIsEmpty(value) ? NULL : mxGetData(value);
        if (has_role(prhs[1], k, "handle") && !(data[k] && mxIsUint64(value))) data[k] = &none;
    }
    plhs[0] = dispatch(name, count, data);
    if (!plhs[0]) mexErrMsgIdAndTxt("zetatrap:internal", "the gateway has no %s; build it again", name);
    /* After Ctrl-C Octave drops the results, even of a call that ended too soon to be cancelled. */
    if (interrupt_pending()) take_back_handles(prhs[1], count, data, plhs[0]);
}
