# Fails if the gfortran objects in OBJECTS hold writable static data, which threads would share. NM is the tool.
execute_process(COMMAND "${NM}" ${OBJECTS} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
if(NOT symbols MATCHES "zetatrap_last_error")
  message(FATAL_ERROR "${OBJECTS} do not hold the module")
endif()
string(REGEX MATCHALL " [BbCDdGgSs] [^\n]+" statics "${symbols}")
# The descriptions of types are filled in by the linker, and only read after that.
list(FILTER statics EXCLUDE REGEX "_MOD___(vtab|def_init)_")
if(statics)
  message(FATAL_ERROR "static data: ${statics}")
endif()
