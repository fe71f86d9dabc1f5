// A thread sees what the entry writes.
// flags: --entry main
#include <assert.h>
#include <pthread.h>
static pthread_mutex_t lock;
static int shared, own;

static void twice(void) {
  pthread_mutex_lock(&lock);
  int before = shared;
  pthread_mutex_unlock(&lock);
  pthread_mutex_lock(&lock);
  assert(shared == before); // want assert unproved
  pthread_mutex_unlock(&lock);
}

static void *worker(void *unused) {
  twice();
  return 0;
}

int main(void) {
  pthread_t thread;
  own = 1;
  pthread_create(&thread, 0, worker, 0);
  pthread_mutex_lock(&lock);
  shared = 1;
  pthread_mutex_unlock(&lock);
  assert(own == 1); // want assert proved
}
